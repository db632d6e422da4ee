from typing import Any


def gives_extent(predicate: str, prefixes: Any) -> bool:
    return False


class Extents:
    def __init__(self, load: Any) -> None: ...
    def vertices(self, p: Any) -> Any:
        return ()

    def apply(self, g: Any, s: Any) -> Any:
        return (s,)
