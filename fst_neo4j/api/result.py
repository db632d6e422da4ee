"""The answer to a query."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import QueryError
from fst_neo4j.model.statements import Assertion
from fst_neo4j.results.rows import Row

if TYPE_CHECKING:
    import geopandas
    import pandas

# A result of up to this many rows can be read again. A longer one is only streamed.
KEPT_ROWS = 10_000


class Result:
    """Iterating gives rows; for CONSTRUCT and DESCRIBE, statements. `bool()` answers an ASK."""

    def __init__(
        self,
        form: str,
        variables: list[str],
        items: Iterator[Row] | Iterator[Assertion],
        notes: Callable[[], list[str]],
        prefixes: Mapping[str, str],
    ) -> None:
        self.form = form
        """`SELECT`, `ASK` or `CONSTRUCT`; a `DESCRIBE` answers as a `CONSTRUCT` does."""
        self.variables = variables
        """The names of the columns, without `?`. A graded query's last is `_degree`."""
        self._first: list[Any] = list(islice(items, KEPT_ROWS + 1))
        self._rest: Iterator[Any] | None = items if len(self._first) > KEPT_ROWS else None
        self._is_spent = False
        self._notes, self._prefixes = notes, prefixes

    @cached_property
    def notes(self) -> list[str]:
        """What may explain a surprising answer, such as a misspelt name."""
        return self._notes()

    @property
    def degree(self) -> float:
        """The degree of an ASK's answer: that of its best solution, or 0."""
        return max((getattr(it, "statement", it).degree for it in self._first), default=0.0)

    def __bool__(self) -> bool:
        return bool(self._first)

    def __iter__(self) -> Iterator[Any]:
        items = self._items()
        return (it.statement for it in items) if self.form == "CONSTRUCT" else items

    def _items(self) -> Iterator[Any]:
        if self._rest is None:
            return iter(self._first)
        if self._is_spent:
            raise QueryError(
                f"a result of more than {KEPT_ROWS:,} rows is streamed, and was already read",
                hint="Keep list(result), or ask again.",
            )
        self._is_spent = True
        return chain(self._first, self._rest)

    def serialize(self, format: str | None = None) -> str:
        """As `json`, `xml`, `csv`, `tsv` or `geojson`; a graph as `turtle` or other RDF."""
        return "".join(self._text(format))

    def _text(self, format: str | None, *, for_spreadsheets: bool = False) -> Iterator[str]:
        from fst_neo4j.results import serializing

        if self.form == "CONSTRUCT":
            from fst_neo4j.formats.rdf.rdf_writer import rdf_text

            return rdf_text(self._items(), serializing.graph_format(format), self._prefixes)
        if self.form == "ASK":
            return serializing.answer_text(bool(self), format)
        return serializing.rows_text(self.variables, self._items, format, for_spreadsheets)

    def to_pandas(self) -> "pandas.DataFrame":
        from fst_neo4j.results import frames

        return frames.data_frame(*self._table())

    def to_geopandas(self) -> "geopandas.GeoDataFrame":
        """The first column that holds places is the geometry."""
        from fst_neo4j.results import frames

        return frames.geo_data_frame(*self._table())

    def _table(self) -> tuple[list[str], Iterator[list[Any]]]:
        from fst_neo4j.results import display

        return display.value_table(self.form, self.variables, iter(self))

    def _repr_html_(self) -> str:
        from fst_neo4j.results import display

        shown = Result(self.form, self.variables, iter(self._first[: display.SHOWN_ROWS]), list, {})
        is_cut = len(self._first) > display.SHOWN_ROWS
        return display.html(*shown._table(), is_cut, self.notes, self._prefixes)

    def __repr__(self) -> str:
        if self.form == "ASK":
            return f"<Result {bool(self)}>"
        count = f"{len(self._first):,}" if self._rest is None else f"more than {KEPT_ROWS:,}"
        return f"<Result of {count} {'rows' if self.form == 'SELECT' else 'statements'}>"
