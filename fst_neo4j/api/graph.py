"""One graph of a dataset."""

from collections.abc import Iterator

from fst_neo4j.api.asking import Asking
from fst_neo4j.api.scope import split_cell
from fst_neo4j.engine.pattern_matching import Matching
from fst_neo4j.engine.transfers import Files
from fst_neo4j.engine.whole_graphs import Operations
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_instant, as_time
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.store import reading
from fst_neo4j.store.summary import Summary, summarise
from fst_neo4j.store.write.ingest import add_all


class Graph(Asking, Files, Matching, Operations):
    """Made by `Database.graph()`. It holds no data itself, so it is never out of date."""

    @property
    def name(self) -> IRI | None:
        """The graph's IRI; None for the default graph."""
        return self._name

    @property
    def crs(self) -> str:
        entry = self._dataset.catalog().graphs.get(self._name)
        return entry.effective_crs if entry else WGS84

    def add(
        self,
        subject: object,
        predicate: object,
        object: object,
        degree: float | None = 1.0,
        place: object = None,
        time: object = None,
        reference: object = None,
    ) -> None:
        """Add one statement. A string is read as a table's cell is: `0.9/65 kg`, `live in`."""
        (mu_s, subject), (mu_p, predicate), (mu_o, object) = map(
            split_cell, (subject, predicate, object)
        )
        with self._dataset.writing() as write:
            cells = self._cells()
            statement = Statement(
                cells.subject(subject),
                cells.predicate(predicate),
                cells.object(object),
                min(1.0 if degree is None else as_degree(degree), mu_p),
                as_place(place, self.crs),
                as_time(time),
                as_instant(reference),
            )
            add_all(write, [(self._name, Assertion(statement, mu_s, mu_o))])

    def statements(self) -> Iterator[Statement]:
        """Every statement, of any degree, streamed."""
        return (it.statement for it in reading.assertions(self._dataset, self._name))

    def vertices(self) -> Iterator[Vertex]:
        return (vertex for vertex, _ in reading.vertices(self._dataset, self._name))

    def summary(self) -> Summary:
        """The numbers of statements and vertices, and the extents of degrees, places and times."""
        return summarise(self._dataset, self._name)

    def drop(self) -> None:
        """Remove the graph and all that it holds."""
        with self._dataset.writing() as write:
            write.drop(self._name)

    def __len__(self) -> int:
        return reading.count(self._dataset, self._name)

    def __repr__(self) -> str:
        return f"<Graph {graph_label(self._name) if self._name else 'DEFAULT'}>"
