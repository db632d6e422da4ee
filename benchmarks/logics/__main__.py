"""Times PRODUCT against MINIMUM, `why` against its query, and PROBABILITY against ProbLog.

    python -m benchmarks.logics

The two sides of a ratio take turns, and each round starts from another busy vertex. The ratio is
the median over the rounds. Every row is read, and under "all read" also every `row.why`.
"""

import argparse
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from problog import get_evaluatable
from problog.program import PrologString

import fst_neo4j
from benchmarks import data, workloads
from benchmarks.peers.ours import table_file
from benchmarks.servers import scratch_dataset

STEPS = {"bitcoin-otc": "ex:otc_trusts", "nl27k": "(!ex:none)"}
QUERIES = {
    "one step": "SELECT ?z {{ ex:{start} {step} ?z }}",
    "two steps": "SELECT ?z {{ ex:{start} {step}/{step} ?z }}",
    "three steps, 0.5 or more": "SELECT ?z {{ ex:{start} {step}/{step}/{step} ?z }} WITH 0.5",
    "optional step": "SELECT ?y ?z {{ ex:{start} {step} ?y OPTIONAL {{ ?y {step} ?z }} }}",
    "all routes": "SELECT ?z {{ ex:{start} {step}+ ?z }}",
    "best ten routes": "SELECT ?z {{ ex:{start} {step}+ ?z }} LIMIT 10",
}
_WARM_UP_ROUNDS = 2
_PROBLOG_ROUNDS = 3

Side = Callable[[str], Any]


class Ratio(NamedTuple):
    seconds: float
    of_base: float
    ratio: float


def compared(side: Side, base: Side, starts: list[str], warm_up: int = _WARM_UP_ROUNDS) -> Ratio:
    times: list[dict[Side, float]] = []
    for number, start in enumerate(starts):
        times.append({})
        for work in (side, base) if number % 2 else (base, side):
            began = time.perf_counter()
            work(start)
            times[-1][work] = time.perf_counter() - began
    del times[:warm_up]
    ratios = [it[side] / it[base] for it in times]
    return Ratio(*(median(it[work] for it in times) for work in (side, base)), median(ratios))


def asking(
    graph: fst_neo4j.Graph, query: str, step: str, logic: str, why: bool = False, read: bool = False
) -> Side:
    def ask(start: str) -> list[Any]:
        result = graph.query(f"{query.format(start=start, step=step)} UNDER {logic}", why=why)
        return [(row["z"], row.degree, read and row.why) for row in result]

    return ask


def by_problog(leaving: dict[str, dict[tuple[str, str], float]], start: str) -> dict[str, float]:
    """A program for each answer, with only the facts that bear on it.

    With all answers in one program, both of ProbLog's compilers run out of memory.
    """
    firsts: dict[str, list[str]] = defaultdict(list)
    facts: dict[str, set[str]] = defaultdict(set)
    for (predicate, via), degree in leaving[start].items():
        firsts[via].append(f"{degree:.12f}::link({start},{predicate},{via}).")
    for via, first in firsts.items():
        for (predicate, end), degree in leaving[via].items():
            facts[end] |= {f"via({via}).", *first, f"{degree:.12f}::link({via},{predicate},{end})."}
    found = {}
    for end, its in facts.items():
        rule = f"two :- via(Y), link({start},_,Y), link(Y,_,{end}). query(two)."
        program = PrologString("\n".join([*its, rule]))
        [found[end]] = get_evaluatable("sdd").create_from(program).evaluate().values()
    return found


def ratios(
    graph: fst_neo4j.Graph, rows: list[data.Row], step: str, rounds: int
) -> Iterator[tuple[str, str, Ratio]]:
    ranking = Counter(it.subject for it in rows).most_common(100 + rounds + _WARM_UP_ROUNDS)
    starts = [subject for subject, _ in ranking[100:]]
    for name, query in QUERIES.items():
        ask = partial(asking, graph, query, step)
        yield "PRODUCT / MINIMUM", name, compared(ask("PRODUCT"), ask("MINIMUM"), starts)
        for label, read in (("why / without", False), ("why, all read / without", True)):
            yield label, name, compared(ask("MINIMUM", True, read), ask("MINIMUM"), starts)

    leaving: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)
    for subject, predicate, object_, degree, *_ in rows:
        link = predicate, str(object_)
        leaving[subject][link] = max(degree, leaving[subject].get(link, 0))
    ours = asking(graph, QUERIES["two steps"], step, "PROBABILITY")
    its = partial(by_problog, leaving)
    mine = {z.removeprefix(data.BASE): degree for z, degree, _ in ours(starts[0])}
    expected = its(starts[0])
    if any(abs(mine.get(it, 0) - expected.get(it, 0)) > 1e-9 for it in {*mine, *expected}):
        sys.exit(f"FAILED: ProbLog gives other probabilities from {starts[0]}")
    few = starts[1 : 1 + _PROBLOG_ROUNDS]
    yield "ProbLog / PROBABILITY", "two steps", compared(its, ours, few, warm_up=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--uri", help="a Neo4j to use, in the place of a new managed one")
    parser.add_argument("--data", type=Path, default=data.DEFAULT_FOLDER)
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    with scratch_dataset(options.uri) as (db, scratch):
        for name, step in STEPS.items():
            workload, graph = workloads.public(name, Path(options.data)), db.graph(name)
            graph.load(table_file(workload, scratch))
            for what, query, it in ratios(graph, list(workload.rows()), step, options.rounds):
                times = f"{it.seconds * 1000:9.1f} ms /{it.of_base * 1000:8.1f} ms"
                print(f"{name:12}{what:25}{query:26}{it.ratio:7.2f}{times}", flush=True)


if __name__ == "__main__":
    main()
