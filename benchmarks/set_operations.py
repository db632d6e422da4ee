"""Runs the set operations on two large graphs, in a new managed Neo4j with its default memory.

    python -m benchmarks.set_operations --statements 1000000

The graphs share half of their statements. It passes if each operation finishes with the number of
statements that follows from that. Times are given beside that of loading one graph.
"""

import argparse
import random
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fst_neo4j
from benchmarks.servers import own_server

_STATEMENTS_PER_VERTEX = 10
_WARM_UP_STATEMENTS = 200


def write_table(path: Path, numbers: range) -> None:
    """A number decides a statement, but not its degree. One in ten has a place and a time."""
    draw = random.Random(numbers.start)
    vertices = len(numbers) // _STATEMENTS_PER_VERTEX
    with path.open("w", encoding="utf-8") as file:
        file.write("subject,predicate,object,degree,lat,lon,time\n")
        for number in numbers:
            subject, predicate = divmod(number, _STATEMENTS_PER_VERTEX)
            extent = ",," if predicate else f"{number % 89},{number % 179},{1900 + number % 123}"
            object_ = number * 7919 % vertices
            file.write(
                f"n{subject},p{predicate},n{object_},{draw.randint(1, 100) / 100},{extent}\n"
            )


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def run(db: fst_neo4j.Database, folder: Path, size: int, report: Callable[[str], None]) -> bool:
    half = size // 2
    a, b, result = db.graph("a"), db.graph("b"), db.graph("result")
    for graph, first in ((a, 0), (b, half)):
        write_table(path := folder / "statements.csv", range(first, first + size))
        loading = timed(partial(graph.load, path, replace=True))
    report(f"{'load':14}{size:>12,} statements {loading:7.1f} s")
    passed = True
    for name, expected in (
        ("difference", half),
        ("intersection", size - half),
        ("union", size + half),
    ):
        result.drop()
        seconds = timed(partial(getattr(a, name), b, into=result))
        count = len(result)
        passed = passed and count == expected
        report(f"{name:14}{count:>12,} statements {seconds:7.1f} s {seconds / loading:5.2f} loads")
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--statements", type=int, default=1_000_000, help="of each graph")
    size = max(parser.parse_args().statements, _WARM_UP_STATEMENTS)
    with (
        tempfile.TemporaryDirectory() as folder,
        own_server(Path(folder, "home")) as server,
        fst_neo4j.connect(**server) as db,
    ):
        run(db, Path(folder), _WARM_UP_STATEMENTS, lambda line: None)
        passed = run(db, Path(folder), size, partial(print, flush=True))
    print("passed" if passed else "FAILED: a result has the wrong size")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
