"""A graph's counts and extents."""

from dataclasses import dataclass
from typing import Any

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
    return read_graph(dataset, name, lambda snapshot, entry: _summaries(snapshot, [entry])[0])


def summarise_all(dataset: Dataset) -> list[tuple[GraphEntry, Summary]]:
    """The default graph first."""

    def read(snapshot: Snapshot) -> list[tuple[GraphEntry, Summary]]:
        entries = sorted(snapshot.catalog.graphs.values(), key=lambda it: it.name or "")
        snapshot.cover(lambda: entries)
        return list(zip(entries, _summaries(snapshot, entries), strict=True))

    return dataset.read(read, doing="a list of the graphs", look=True)


def _summaries(snapshot: Snapshot, entries: list[GraphEntry]) -> list[Summary]:
    batch = {"graphs": [it.id for it in entries]}
    [(rows,)] = snapshot.runner.run(fixed("read/summary"), {"batch": batch})
    return list(map(_summary, rows))


def _summary(row: list[Any]) -> Summary:
    statements, vertices, degrees, boxes, ends = row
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
