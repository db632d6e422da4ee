"""The answer to a query."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import QueryError
from fst_neo4j.results.answers import Answer

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas
    import pyarrow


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
        return max((it.degree for it in self._answer), default=0.0)

    def __bool__(self) -> bool:
        return bool(self._answer)

    def __len__(self) -> int:
        return len(self._answer)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._answer)

    def serialize(self, format: str | None = None) -> str:
        """As `json`, `xml`, `csv`, `tsv` or `geojson`; a graph as `turtle` or other RDF."""
        return "".join(self._answer.text(format))

    def to_pandas(self, *, flat: bool = False) -> "pandas.DataFrame":
        """With `flat`, times, places and quantities become columns of pandas' own types.

        Their units are then in `attrs["units"]`.
        """
        from fst_neo4j.results import frames
        from fst_neo4j.results.blur_columns import with_blur_columns

        if flat:
            return frames.flat_frame(self._answer.flat())
        return frames.data_frame(*with_blur_columns(*self._answer.table()))

    def to_geopandas(self, *, flat: bool = False) -> "geopandas.GeoDataFrame":
        """The first column that holds places is the geometry."""
        from fst_neo4j.results import frames
        from fst_neo4j.results.blur_columns import with_blur_columns

        if flat:
            return frames.flat_geo_frame(self._answer.flat())
        return frames.geo_data_frame(*with_blur_columns(*self._answer.table()))

    def to_arrow(self) -> "pyarrow.Table":
        """The columns of the flat frame. A field's unit is in its metadata."""
        from fst_neo4j.results.arrow_tables import arrow_table

        return arrow_table(self._answer.flat())

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """For a CONSTRUCT or DESCRIBE: an edge for each statement."""
        from fst_neo4j.results.networks import multi_digraph

        if self.form != "CONSTRUCT":
            raise QueryError(
                f"the answer to this {self.form} is not a graph",
                hint="Ask a CONSTRUCT, or give to_pandas() to networkx.from_pandas_edgelist.",
            )
        return multi_digraph(self._answer, self._answer.vertices())

    def _repr_html_(self) -> str:
        return self._answer.html()

    def __repr__(self) -> str:
        if self.form == "ASK":
            return f"<Result {bool(self)}>"
        return f"<Result of {len(self):,} {'rows' if self.form == 'SELECT' else 'statements'}>"
