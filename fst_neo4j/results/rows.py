"""Rows, which make terms and Python values of what Neo4j returned only when those are asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from fst_neo4j.errors import QueryError
from fst_neo4j.literals.meanings import to_python
from fst_neo4j.model.degrees import DEGREE_COLUMN, degree_literal
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import Term
from fst_neo4j.results.citations import WHY_COLUMN, Citations
from fst_neo4j.spool import Spool

_REMEMBERED_VALUES = 50_000


class Column:
    _crs = WGS84  # For the rows that earlier releases pickled.

    def __init__(self, index: int, decoder: Callable[[Any], Term], crs: str = WGS84) -> None:
        """`crs` holds for a geometry or a track that names none."""
        self.index, self._decoder, self._crs = index, decoder, crs
        self._values: dict[str, Any] = {}

    def term(self, raw: Any) -> Term | None:
        return None if raw is None else self._decoder(raw)

    def value(self, raw: Any) -> Any:
        if type(raw) is not str:
            return None if raw is None else to_python(self._decoder(raw), self._crs)
        # The same term tends to come many times in a column.
        value = self._values.get(raw)
        if value is None:
            if len(self._values) >= _REMEMBERED_VALUES:
                self._values.clear()
            value = self._values[raw] = to_python(self._decoder(raw), self._crs)
        return value


def columns_of(
    variables: Sequence[str], decoders: Sequence[Callable[[Any], Term]], crs: str, *, graded: bool
) -> dict[str, Column]:
    pairs = zip(variables, decoders, strict=True)
    columns = {variable: Column(i, decoder, crs) for i, (variable, decoder) in enumerate(pairs)}
    if graded:
        columns[DEGREE_COLUMN] = Column(len(columns), degree_literal)
    return columns


class Row(Mapping[str, Any]):
    """One solution. `row["x"]` is a Python value, or None where ?x is unbound."""

    __slots__ = ("_columns", "_raw")

    def __init__(self, columns: Mapping[str, Column], raw: Sequence[Any]) -> None:
        self._columns, self._raw = columns, raw

    def __getitem__(self, variable: str) -> Any:
        column = self._columns[variable]
        raw = self._raw[column.index]
        # Most cells are known, and a call would cost as much as all the rest.
        if type(raw) is str and (value := column._values.get(raw)) is not None:
            return value
        return column.value(raw)

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    @property
    def terms(self) -> dict[str, Term | None]:
        """The exact RDF terms."""
        return {name: it.term(self._raw[it.index]) for name, it in self._columns.items()}

    @property
    def degree(self) -> float:
        """1 in a plain query."""
        column = self._columns.get(DEGREE_COLUMN)
        return float(self._raw[column.index]) if column else 1.0

    @property
    def why(self) -> tuple[Statement, ...]:
        """The statements of its best derivation, as the patterns and their routes have them."""
        raise QueryError(
            "this row does not know its derivation", hint="Ask with query(…, why=True)."
        )

    def __repr__(self) -> str:
        return f"Row({dict(self)})"


class _CitingRow(Row):
    """Its last cell is its derivation."""

    __slots__ = ("_cited",)

    def __init__(self, columns: Mapping[str, Column], cited: Citations, raw: Sequence[Any]) -> None:
        self._columns, self._cited, self._raw = columns, cited, raw

    @property
    def why(self) -> tuple[Statement, ...]:
        return self._cited.statements(self._raw[-1])


class SpooledRows:
    """They can be counted and read again, however many they are."""

    def __init__(
        self, columns: Mapping[str, Column], spool: Spool, cited: Citations | None = None
    ) -> None:
        self._columns, self._spool, self._cited = columns, spool, cited

    def __iter__(self) -> Iterator[Row]:
        if self._cited is not None:
            return map(partial(_CitingRow, self._columns, self._cited), self._spool.rows())
        return map(partial(Row, self._columns), self._spool.rows())

    def with_why(self, shown: Callable[[Sequence[Assertion]], Term]) -> "SpooledRows":
        """With a last column for the derivations."""
        cited = self._cited
        assert cited is not None
        column = Column(-1, lambda raw: shown(cited.assertions(raw)))
        return SpooledRows({**self._columns, WHY_COLUMN: column}, self._spool)

    def __len__(self) -> int:
        return self._spool.size()
