"""The Cypher for each function, in the cases that Cypher can do exactly."""

from importlib import import_module

_MODULES = (
    "logic",
    "terms",
    "comparisons",
    "arithmetic",
    "casts",
    "strings",
    "regexes",
    "dates",
    "connectives",
    "space",
    "time",
)


def register() -> None:
    """Importing a module enters its functions in the tables of `lowering.expressions`."""
    for module in _MODULES:
        import_module(f"{__name__}.{module}")
