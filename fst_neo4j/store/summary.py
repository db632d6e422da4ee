"""A graph's counts and extents."""

from dataclasses import dataclass

from fst_neo4j.model.terms import IRI
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.instants import interval
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.reading import read_graph
from fst_neo4j.store.snapshots import Snapshot


@dataclass(frozen=True, slots=True)
class Summary:
    """What a graph holds. An extent is None where nothing has one."""

    statements: int = 0
    vertices: int = 0
    degrees: tuple[float, float] | None = None
    """The lowest and the highest of the statements."""
    bounds: tuple[float, float, float, float] | None = None
    """West, south, east and north of the places of statements and vertices."""
    time: Interval | None = None
    """From the earliest start to the latest end."""


def summarise(dataset: Dataset, name: IRI | None) -> Summary:
    def read(snapshot: Snapshot, entry: GraphEntry) -> Summary:
        [(statements, vertices, degrees, boxes, ends)] = snapshot.runner.run(
            fixed("read/summary"), {"graph": entry.id}
        )
        bounds = None
        if boxes := [box for box in boxes if None not in box]:
            wests, souths, easts, norths = zip(*boxes, strict=True)
            bounds = (min(wests), min(souths), max(easts), max(norths))
        return Summary(
            statements,
            vertices,
            tuple(degrees) if statements else None,
            bounds,
            None if None in ends else interval(*ends),
        )

    return read_graph(dataset, name, read)
