"""What runs a statement."""

from collections.abc import Iterator, Mapping
from typing import Any, Protocol

Parameters = Mapping[str, Any]
Row = tuple[Any, ...]


class Runner(Protocol):
    """Runs statements, either all in one transaction or each in its own."""

    def run(self, text: str, parameters: Parameters) -> list[Row]: ...

    def stream(self, text: str, parameters: Parameters) -> Iterator[Row]: ...
