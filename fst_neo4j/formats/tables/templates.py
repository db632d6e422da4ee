"""Templates over a table's columns: `{name}_{year}`, or by position from `{1}`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from operator import itemgetter
from typing import Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.tables.headers import plain_name
from fst_neo4j.formats.tables.table import MISSING

_PART = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[{}]")


@dataclass(frozen=True)
class Template:
    text: str
    pattern: str
    """For `str.format`, with a pair of braces for each of `positions`."""
    positions: tuple[int, ...]
    missing: frozenset[str] = MISSING
    """The cells that stand for no value."""
    may_end_early: bool = False
    """It joins the parts of a time, and a row may lack the finer ones."""

    @staticmethod
    def of_column(position: int, columns: Sequence[str]) -> "Template":
        return Template(f"{{{columns[position]}}}", "{}", (position,))

    @staticmethod
    def parse(text: str, columns: Sequence[str]) -> "Template":
        positions = []

        def compiled(part: re.Match[str]) -> str:
            if part[1] is not None:
                positions.append(position_of(part[1].strip(), columns))
                return "{}"
            if len(part[0]) == 1:
                raise DataError(
                    f"a brace in the template {quoted(text)} has no partner",
                    hint="Write a column as {name}, and a brace itself twice.",
                )
            return part[0]

        pattern = _PART.sub(compiled, text.strip())
        return Template(text, pattern, tuple(positions))

    @property
    def key(self) -> Callable[[Sequence[str]], Any]:
        """Takes from a row all that the template depends on: one cell, or a tuple of cells."""
        return itemgetter(*self.positions) if self.positions else lambda _: ()

    def fill(self, key: Any) -> str:
        return self.pattern.format(key) if isinstance(key, str) else self.pattern.format(*key)


def column_names(template: str) -> list[str]:
    """The columns that a template asks for by name."""
    names = (part[1].strip() for part in _PART.finditer(template) if part[1])
    return [name for name in names if not name.isdecimal()]


def position_of(name: str, columns: Sequence[str]) -> int:
    if name.isdecimal() and 1 <= int(name) <= len(columns):
        return int(name) - 1
    for same in (str, str.casefold, plain_name):
        fitting = [i for i, column in enumerate(columns) if same(column) == same(name) != ""]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            raise DataError(
                f"{len(fitting)} columns are called {quoted(name)}",
                hint=f"Name one by its position, as in {{{fitting[0] + 1}}}.",
            )
    near = get_close_matches(name, columns, 1)
    raise DataError(
        f"there is no column {quoted(name)}",
        hint=(f"Did you mean {{{near[0]}}}? " if near else "")
        + f"The columns are {listed(columns)}.",
    )


def listed(columns: Sequence[str], most: int = 30) -> str:
    shown = ", ".join(quoted(column, 40) for column in columns[:most])
    return shown + (f" and {len(columns) - most} more" if len(columns) > most else "")
