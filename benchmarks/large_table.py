"""Loads a table and one ten times as long, and reports the time and Python's peak memory.

    python -m benchmarks.large_table --rows 5000000
    python -m benchmarks.large_table --rows 1000000 --annotated

Each load runs in a process of its own, on a new managed Neo4j.
"""

import argparse
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import fst_neo4j
from benchmarks.servers import own_server

_WARM_UP_ROWS = 100_000


def write_table(path: Path, rows: int) -> None:
    """A vertex for every five rows. One row in ten has a place and a time of its own."""
    draw = random.Random(rows)
    with path.open("w", encoding="utf-8") as file:
        file.write("subject,predicate,object,degree,lat,lon,start,end\n")
        for row in range(rows):
            extent = ",,,"
            if row % 10 == 0:
                place = f"{draw.uniform(-80, 80):.4f},{draw.uniform(-180, 180):.4f}"
                extent = f"{place},{draw.randrange(1950, 2000)}-03-17,{draw.randrange(2000, 2025)}"
            triple = f"n{row // 5},p{draw.randrange(10)},n{draw.randrange(rows // 5)}"
            file.write(f"{triple},{draw.random():.3f},{extent}\n")


def write_annotated(path: Path, rows: int) -> None:
    """Turtle, in which each triple has a claim with a degree, a provenance and a reference."""
    draw = random.Random(rows)
    with path.open("w", encoding="utf-8") as file:
        file.write("@prefix : <http://example.org/> . @prefix fst: <urn:fst:> .\n")
        for row in range(rows):
            triple = f":n{row // 5} :p{draw.randrange(10)} :n{draw.randrange(rows // 5)}"
            claim = f"fst:degree {draw.random():.3f} ; fst:provenance :s{draw.randrange(100)}"
            file.write(
                f'{triple} {{| {claim} ; fst:reference "{draw.randrange(2000, 2025)}" |}} .\n'
            )


def load(server: dict[str, Any], path: Path, rows: int) -> tuple[float, float]:
    """The seconds that it took, and the megabytes that this process needed."""
    with fst_neo4j.connect(**server) as db:
        began = time.perf_counter()
        report = db.graph(path.stem).load(path)
        seconds = time.perf_counter() - began
    if report.statements != rows:
        raise RuntimeError(f"{report.statements} statements were read from {rows} rows")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=5_000_000, help="of the long table")
    parser.add_argument("--annotated", action="store_true", help="load annotated Turtle instead")
    rows, is_annotated = (arguments := parser.parse_args()).rows, arguments.annotated
    write, suffix = (write_annotated, "ttl") if is_annotated else (write_table, "csv")
    sizes = {"warm-up": min(rows // 10, _WARM_UP_ROWS), "short": rows // 10, "long": rows}
    measured = {}
    with tempfile.TemporaryDirectory() as folder, own_server(Path(folder, "home")) as server:
        for name, size in sizes.items():
            write(path := Path(folder, f"{name}.{suffix}"), size)
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                measured[name] = process.submit(load, server, path, size).result()
            seconds, megabytes = measured[name]
            print(f"{name:8}{size:>10,} rows {seconds:8.1f} s {megabytes:6.0f} MB", flush=True)
    ratio, megabytes = measured["long"][0] / measured["short"][0], measured["long"][1]
    print(f"Ten times the rows took {ratio:.1f} times as long.")
    print(f"Python needed {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
