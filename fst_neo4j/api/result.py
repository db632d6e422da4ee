"""The answer to a query."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from fst_neo4j.results.answers import Answer

if TYPE_CHECKING:
    import geopandas
    import pandas


class Result:
    """Iterating gives rows; for CONSTRUCT and DESCRIBE, statements. `bool()` answers an ASK."""

    def __init__(self, answer: Answer) -> None:
        self._answer = answer
        self.form = answer.form
        """`SELECT`, `ASK` or `CONSTRUCT`; a `DESCRIBE` answers as a `CONSTRUCT` does."""
        self.variables = answer.variables
        """The names of the columns, without `?`. A graded query's last is `_degree`."""

    @property
    def notes(self) -> list[str]:
        """What may explain a surprising answer, such as a misspelt name."""
        return self._answer.notes

    @property
    def degree(self) -> float:
        """The degree of an ASK's answer: that of its best solution, or 0."""
        return max((getattr(it, "statement", it).degree for it in self._answer.first), default=0.0)

    def __bool__(self) -> bool:
        return bool(self._answer.first)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._answer)

    def serialize(self, format: str | None = None) -> str:
        """As `json`, `xml`, `csv`, `tsv` or `geojson`; a graph as `turtle` or other RDF."""
        return "".join(self._answer.text(format))

    def to_pandas(self) -> "pandas.DataFrame":
        from fst_neo4j.results import frames

        return frames.data_frame(*self._answer.table())

    def to_geopandas(self) -> "geopandas.GeoDataFrame":
        """The first column that holds places is the geometry."""
        from fst_neo4j.results import frames

        return frames.geo_data_frame(*self._answer.table())

    def _repr_html_(self) -> str:
        return self._answer.html()

    def __repr__(self) -> str:
        if self.form == "ASK":
            return f"<Result {bool(self)}>"
        return (
            f"<Result of {self._answer.size} {'rows' if self.form == 'SELECT' else 'statements'}>"
        )
