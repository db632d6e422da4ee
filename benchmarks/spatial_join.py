"""Finds the towns in each country of Natural Earth, here and by testing every pair in pyoxigraph.

    python -m benchmarks.spatial_join FOLDER

FOLDER holds the 1:110m countries and the 1:50m populated places as GeoJSON. Both stores get the
same triples and the same GeoSPARQL query. The run ends if an answer differs from Shapely's.
"""

import argparse
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyoxigraph
import shapely

import fst_neo4j
from benchmarks.servers import scratch_dataset

QUERY = """
PREFIX ex: <http://example.org/>
PREFIX geof: <http://www.opengis.net/def/function/geosparql/>
SELECT ?town ?country WHERE {
  ?town ex:position ?point . ?country ex:border ?polygon
  FILTER geof:sfWithin(?point, ?polygon)
}"""
_WKT = "<http://www.opengis.net/ont/geosparql#wktLiteral>"

Pairs = set[tuple[str, str]]


def read_shapes(path: Path, kind: str) -> dict[str, Any]:
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    return {
        f"http://example.org/{kind}{number}": shapely.make_valid(
            shapely.geometry.shape(feature["geometry"])
        )
        for number, feature in enumerate(features)
    }


def timed(ask: Callable[[], Pairs], expected: Pairs) -> float:
    began = time.perf_counter()
    found = ask()
    seconds = time.perf_counter() - began
    if found != expected:
        sys.exit(f"FAILED: {len(found ^ expected)} pairs differ from Shapely's")
    return seconds


def run(db: fst_neo4j.Database, data: Path, scratch: Path, rounds: int) -> None:
    towns = read_shapes(data / "ne_50m_populated_places_simple.json", "town")
    countries = read_shapes(data / "ne_110m_admin_0_countries.json", "country")
    expected = {(a, b) for a in towns for b in countries if towns[a].within(countries[b])}
    triples = scratch / "world.nt"
    triples.write_text(
        "".join(
            f'<{name}> <http://example.org/{predicate}> "{shape.wkt}"^^{_WKT} .\n'
            for predicate, shapes in (("position", towns), ("border", countries))
            for name, shape in shapes.items()
        ),
        encoding="utf-8",
    )
    db.load(triples)
    store = pyoxigraph.Store()
    store.load(path=triples)

    def ours() -> Pairs:
        return {(str(row["town"]), str(row["country"])) for row in db.query(QUERY)}

    def theirs() -> Pairs:
        rows: Any = store.query(QUERY)
        return {(row["town"].value, row["country"].value) for row in rows}

    first = timed(ours, expected)
    # The stores take turns, so that a busy moment of the machine falls on both.
    times = [(timed(ours, expected), timed(theirs, expected)) for _ in range(rounds)]
    mine, its = map(statistics.median, zip(*times, strict=True))
    print(f"{len(towns):,} towns, {len(countries)} countries, {len(expected):,} pairs found")
    print(f"fst-neo4j  {mine:7.2f} s (the first run, which Neo4j plans: {first:.2f} s)")
    print(f"pyoxigraph {its:7.2f} s, {its / mine:.1f} times as long")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--uri", help="a running Neo4j, in place of a new managed one")
    options = parser.parse_args()
    with scratch_dataset(options.uri) as (db, scratch):
        run(db, options.folder, scratch, options.rounds)


if __name__ == "__main__":
    main()
