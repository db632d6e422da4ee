"""The answer to a query: its items, its notes, and its texts and tables."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import chain, islice
from typing import Any

from fst_neo4j.errors import QueryError
from fst_neo4j.model.statements import Assertion
from fst_neo4j.results.rows import Row
from fst_neo4j.store.python_gc import rare_collections

# An answer of up to this many rows can be read again. A longer one is only streamed.
KEPT_ROWS = 10_000


class Answer:
    """What `Result` shows to programs. The command and the server write it out themselves."""

    def __init__(
        self,
        form: str,
        variables: list[str],
        items: Iterator[Row] | Iterator[Assertion],
        notes: Callable[[], list[str]],
        prefixes: Mapping[str, str],
    ) -> None:
        self.form, self.variables, self.prefixes = form, variables, prefixes
        self.first: list[Any] = list(islice(items, KEPT_ROWS + 1))
        self._rest: Iterator[Any] | None = items if len(self.first) > KEPT_ROWS else None
        self._is_spent = False
        self._notes = notes

    @cached_property
    def notes(self) -> list[str]:
        return self._notes()

    @property
    def size(self) -> str:
        return f"{len(self.first):,}" if self._rest is None else f"more than {KEPT_ROWS:,}"

    def __iter__(self) -> Iterator[Any]:
        items = self._items()
        return (it.statement for it in items) if self.form == "CONSTRUCT" else items

    def text(self, format: str | None, *, for_spreadsheets: bool = False) -> Iterator[str]:
        from fst_neo4j.results import serializing

        if self.form == "CONSTRUCT":
            from fst_neo4j.formats.rdf.rdf_writer import rdf_text

            return rdf_text(self._items(), serializing.graph_format(format), self.prefixes)
        if self.form == "ASK":
            return serializing.answer_text(bool(self.first), format)
        return serializing.rows_text(self.variables, self._items, format, for_spreadsheets)

    def table(self) -> tuple[list[str], Iterator[list[Any]]]:
        """The names of the columns, and the rows of Python values."""
        from fst_neo4j.results import display

        return display.value_table(self.form, self.variables, iter(self))

    def html(self) -> str:
        """The first rows, for a notebook. They stay to be read."""
        from fst_neo4j.results import display

        shown = Answer(self.form, self.variables, iter(self.first[: display.SHOWN_ROWS]), list, {})
        is_cut = len(self.first) > display.SHOWN_ROWS
        return display.html(*shown.table(), is_cut, self.notes, self.prefixes)

    def _items(self) -> Iterator[Any]:
        if self._rest is None:
            return iter(self.first)
        if self._is_spent:
            raise QueryError(
                f"a result of more than {KEPT_ROWS:,} rows is streamed, and was already read",
                hint="Keep list(result), or ask again.",
            )
        self._is_spent = True
        return _seldom_collected(chain(self.first, self._rest))


def _seldom_collected(items: Iterator[Any]) -> Iterator[Any]:
    """At its usual pace, the collector would walk all that the reader keeps again and again."""
    with rare_collections():
        yield from items
