"""Small looks at a dataset, for the tools that help a person to write a query."""

from collections.abc import Iterator
from contextlib import suppress

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import FstError
from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.model.places import Place
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed


def names_starting(dataset: Dataset, start: str, most: int, deadline: Deadline) -> list[str]:
    """Some IRIs of vertices that begin with the given text."""
    graphs = [graph.id for graph in dataset.catalog().graphs.values()]
    parameters = {"graphs": graphs, "start": start, "count": most}
    return list(dataset.reader(deadline).run(fixed("workbench/names"), parameters)[0][0])


def largest_polygons(
    dataset: Dataset, crs: str, most: int, room: int, deadline: Deadline
) -> Iterator[Place]:
    """Those of the graphs with that CRS. `room` limits the characters of all their WKT."""
    graphs = [it for it in dataset.catalog().graphs.values() if it.effective_crs == crs]
    ids = [it.id for it in graphs if _has_shapes(it)]
    parameters = {"graphs": ids, "count": most, "longest": room}
    for (wkt,) in dataset.reader(deadline).stream(fixed("workbench/polygons"), parameters):
        if len(wkt) <= room:
            room -= len(wkt)
            yield parse_place(wkt, crs)


def http_port(dataset: Dataset) -> int | None:
    """The port at which Neo4j serves its Browser, if it will say."""
    port: int | None = None
    with suppress(FstError, IndexError):
        port = dataset.connection.reads().run(fixed("server/http_port"), {})[0][0]
    return port


def _has_shapes(graph: GraphEntry) -> bool:
    profiles = graph.predicates.values()
    return graph.vertex_shapes or any(it.shapes or it.objects.shapes for it in profiles)
