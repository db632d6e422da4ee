"""Times strongest routes from one start against plain reachability, on NL27k and Bitcoin OTC."""

import argparse
import csv
import os
import statistics
import sys
import time
import uuid
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from heapq import heappop, heappush
from pathlib import Path
from tempfile import TemporaryDirectory

import neo4j

import fst_neo4j
from benchmarks import data
from benchmarks.data import BASE, Row
from benchmarks.servers import own_server

_DATA = os.environ.get("FST_NEO4J_DATA", Path(__file__).parents[2] / "shared" / "data")
_REACHABLE = """
MATCH (:FstVertex {graph: $graph, key: $start})-->+(vertex)
WITH DISTINCT vertex
RETURN collect(vertex.key)
"""


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.strongest_paths", description=__doc__)
    parser.add_argument("--data", type=Path, default=_DATA, help="the folder of public data sets")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--uri", help="a Neo4j with no password, in place of a new managed one")
    options = parser.parse_args()
    with TemporaryDirectory(prefix="fst-benchmark-") as name, ExitStack() as stack:
        scratch = Path(name)
        server = {"uri": options.uri} if options.uri else None
        server = server or stack.enter_context(own_server(scratch / "neo4j"))
        driver = stack.enter_context(neo4j.GraphDatabase.driver(**server, telemetry_disabled=True))
        db = stack.enter_context(fst_neo4j.connect(**server, dataset=f"paths-{uuid.uuid4().hex}"))
        stack.callback(db.clear)
        print("| data | ends | strongest routes | plain query | ratio | bare Cypher | ratio |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for read in (data.nl27k, data.bitcoin_otc):
            figures = _measure(db, driver, list(read(options.data)), scratch, options.rounds)
            print(f"| {read.__name__} | {figures} |")


def _measure(
    db: fst_neo4j.Database, driver: neo4j.Driver, rows: list[Row], scratch: Path, rounds: int
) -> str:
    """Plain reachability is the same query on a copy without degrees, and its bare expansion."""
    edges: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for row in rows:
        edges[row.subject].append((str(row.object), row.degree))
    start = "m1" if "m1" in edges else max(edges, key=lambda it: len(edges[it]))
    expected = {BASE + end: degree for end, degree in _widest(edges, start).items()}
    graded, crisp = db.graph("graded"), db.graph("crisp")
    for graph in (graded, crisp):
        with (scratch / "rows.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(
                [("subject", "predicate", "object", "degree")]
                + [(*row[:3], row.degree if graph is graded else 1) for row in rows]
            )
        graph.load(scratch / "rows.csv", replace=True)

    text = f"SELECT ?end {{ ex:{start} (*)+ ?end }}"
    names = {"graph": db._dataset.catalog().graphs[crisp.name].id, "start": BASE + start}
    ways: list[Callable[[], dict[str, float] | list[str]]] = [
        lambda: {row["end"]: row.degree for row in graded.query(text + " WITH 0")},
        lambda: [row["end"] for row in crisp.query(text)],
        lambda: driver.execute_query(_REACHABLE, names).records[0][0],
    ]
    if ways[0]() != expected or any(sorted(way()) != sorted(expected) for way in ways[1:]):
        sys.exit("the answers differ from those of an independent search")
    seconds: list[list[float]] = [[] for _ in ways]
    # The ways take turns, so that a busy moment of the machine falls on all of them.
    for _ in range(2 * rounds):
        for way, taken in zip(ways, seconds, strict=True):
            began = time.perf_counter()
            way()
            taken.append(time.perf_counter() - began)
    strongest, *plain = (1000 * statistics.median(it[rounds:]) for it in seconds)
    compared = " | ".join(f"{it:.0f} ms | {strongest / it:.1f}" for it in plain)
    return f"{len(expected):,} | {strongest:.0f} ms | {compared}"


def _widest(edges: dict[str, list[tuple[str, float]]], start: str) -> dict[str, float]:
    best: dict[str, float] = {}
    queue = sorted((-degree, end) for end, degree in edges[start])
    while queue:
        negated, vertex = heappop(queue)
        if vertex not in best:
            best[vertex] = -negated
            for end, degree in edges.get(vertex, ()):
                heappush(queue, (max(negated, -degree), end))
    return best


if __name__ == "__main__":
    main()
