"""Times appends, and reads and writes beside them, in a new managed Neo4j.

    python -m benchmarks.live_feed

Each figure is a ratio of times from this one run. It passes if an append costs at most 1.5 times as
much as the same load into an empty graph, whatever the graph holds.
"""

import argparse
import itertools
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import fst_neo4j
from benchmarks.measuring import timed
from benchmarks.servers import given_server, own_server
from fst_neo4j import Database

_MOST = 1.5
_SUBJECTS = 5_000


def table(rows: range, *, extents: bool) -> bytes:
    """As a feed does, it brings new facts about subjects that the graph knows."""
    lines = ["subject,predicate,object" + ",degree,lat,lon,time" * extents]
    for n in rows:
        extent = f",0.{n % 9 + 1},{n % 89}.{n % 997},{n % 179},{1900 + n % 123}-0{n % 9 + 1}-11"
        lines.append(f"s{n % _SUBJECTS},p{n % 7},o{n}{extent * extents}")
    return "\n".join(lines).encode()


def appends(
    db: Database, held: int, sizes: Sequence[int], rounds: int, *, extents: bool
) -> Iterator[tuple[str, float]]:
    """One graph grows throughout. Each of its appends is also loaded into an empty graph."""
    full = db.graph("full")
    full.load(table(range(held), extents=extents), format="csv")
    for added in sizes:
        first, ratios = held, []
        for number in range(rounds):
            data, empty = table(range(held, held + added), extents=extents), db.graph(f"at{held}")
            order = [full, empty][:: 1 if number % 2 else -1]
            seconds = {it.name: timed(partial(it.load, data, format="csv")) for it in order}
            ratios.append(seconds[full.name] / seconds[empty.name])
            held += added
        assert len(full) == held
        kind = "statements with extents" if extents else "plain triples"
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        work = f"{added:,} {kind} into {first:,} to {held - added:,} ({spread})"
        yield work, statistics.median(ratios)


def beside_an_append(server: dict[str, Any], added: int) -> Iterator[str]:
    """The append runs in another process, as it would."""
    options = {**server, "dataset": f"beside-{time.time_ns()}"}
    with fst_neo4j.connect(**options) as db, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        db.graph("large").load(table(range(added), extents=True), format="csv")
        numbers, small = itertools.count(), db.graph("small")
        ways: dict[str, Callable[[], object]] = {
            "add to another graph": lambda: small.add("a", "p", next(numbers)),
            "lookup in that graph": lambda: list(
                db.query("SELECT ?p FROM large { ex:s1 ?p ex:o1 }")
            ),
        }
        alone = {name: [timed(way) for _ in range(200)] for name, way in ways.items()}
        appending = pool.submit(_append, options, added)

        def meanwhile(way: Callable[[], object]) -> list[float]:
            seconds = []
            while not appending.done():
                seconds.append(timed(way))
                time.sleep(0.05)
            return seconds

        with ThreadPoolExecutor(len(ways)) as threads:
            beside = list(threads.map(meanwhile, ways.values()))
        for name, seconds in zip(ways, beside, strict=True):
            ratio = statistics.median(seconds) / statistics.median(alone[name])
            share = max(seconds) / appending.result()
            yield f"{name} beside an append: median {ratio:.1f} of alone, longest {share:.0%} of it"


def _append(options: dict[str, Any], added: int) -> float:
    with fst_neo4j.connect(**options) as db:
        data = table(range(added, 2 * added), extents=True)
        return timed(partial(db.graph("large").load, data, format="csv"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--held", type=int, default=200_000, help="the statements that the graph starts with")
    add("--added", nargs="+", type=int, default=[6000, 60_000, 190_000], help="the appends' sizes")
    add("--rounds", type=int, choices=range(1, 21), default=5, metavar="1..20")
    add("--uri", help="a scratch server to use, with NEO4J_PASSWORD")
    options, passed = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        server = given_server(options.uri) or stack.enter_context(own_server(Path(folder, "home")))
        for extents in (False, True):
            with fst_neo4j.connect(**server, dataset=f"warm-{time.time_ns()}") as db:
                list(appends(db, 20_000, [20_000], 2, extents=extents))  # Java compiles meanwhile.
            with fst_neo4j.connect(**server, dataset=f"appends-{time.time_ns()}") as db:
                measured = appends(db, options.held, options.added, options.rounds, extents=extents)
                for work, ratio in measured:
                    print(f"{work}: {ratio:.2f}{'' if ratio <= _MOST else '  MISSED'}", flush=True)
                    passed &= ratio <= _MOST
        print(*beside_an_append(server, 60_000), sep="\n")
    print("passed" if passed else "FAILED: some ratios are too high")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
