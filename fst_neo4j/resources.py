"""Finds the top-level `cypher/` and `examples/` folders, in a checkout or in an installed wheel."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent


def folder(name: str) -> Path:
    installed = _PACKAGE / f"_{name}"
    return installed if installed.is_dir() else _PACKAGE.parent / name


@cache
def cypher(name: str) -> str:
    """The fixed statement in `cypher/<name>.cypher`."""
    return (folder("cypher") / f"{name}.cypher").read_text(encoding="utf-8")
