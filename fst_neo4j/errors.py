"""Every refusal of the package: what went wrong, where, and what to do next."""

import inspect
import warnings
from dataclasses import dataclass
from typing import Self

_EXCERPT_WIDTH = 100


@dataclass(frozen=True, slots=True)
class Position:
    """A place in a query's text, counted from 1."""

    line: int
    column: int

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}"


class FstError(Exception):
    """The base of all our errors."""

    def __init__(
        self,
        message: str,
        *,
        hint: str | None = None,
        where: str | None = None,
        position: Position | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.where = where
        self.position = position
        self.excerpt: str | None = None

    @property
    def line(self) -> int | None:
        return self.position.line if self.position else None

    @property
    def column(self) -> int | None:
        return self.position.column if self.position else None

    def at(self, where: str) -> Self:
        """Say where the error lies, unless an inner caller already did."""
        self.where = self.where or where
        return self

    def pointing_into(self, text: str) -> Self:
        """Quote the line of `text` that holds the error's position, with a caret under it."""
        if self.position:
            lines = text.split("\n")
            line = lines[min(self.position.line, len(lines)) - 1].rstrip("\r").replace("\t", " ")
            first = max(0, self.position.column - 1 - _EXCERPT_WIDTH * 3 // 4)
            caret = " " * (self.position.column - 1 - first) + "^"
            self.excerpt = f"  {line[first : first + _EXCERPT_WIDTH]}\n  {caret}"
        return self

    def __str__(self) -> str:
        where = self.where or self.position
        headline = f"{where}: {self.message}" if where else self.message
        return "\n".join(part for part in (headline, self.excerpt, self.hint) if part)


class QuerySyntaxError(FstError):
    """The text is not a query: its grammar, scoping or grouping is wrong."""


class QueryError(FstError):
    """A well-formed query or operation that cannot be carried out."""


class DataError(FstError):
    """A file, row or value that cannot be read or stored."""


class LimitError(FstError):
    """Something is larger than a documented limit allows."""


class QueryTimeout(FstError):
    """The work was stopped at its timeout."""


class ServerError(FstError):
    """Neo4j cannot be fetched, started, reached or used."""


def warn_caller(*messages: str) -> None:
    """Warnings that point at the line of the user's program, however deep in here they arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, stacklevel=level)


def quoted(text: object, limit: int = 80) -> str:
    """A user's text as a message shows it: in quotes, on one line, and not too long."""
    text = str(text)
    return repr(text if len(text) <= limit else text[:limit] + "…")
