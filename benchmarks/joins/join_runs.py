"""Runs the joins on one size of the data."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import cache, partial

from benchmarks.bench import Bench
from benchmarks.contests import Outcome, Way, contest
from benchmarks.joins.events import events
from benchmarks.joins.join_cases import JOINS
from benchmarks.peers.duck import Duck
from benchmarks.peers.ours import table_file
from benchmarks.report import OURS
from benchmarks.workloads import Workload

_GRAPH_ID = "MATCH (it:FstGraph {dataset: $dataset, name: ''}) RETURN collect(it.id)"


def run_joins(bench: Bench, tiles: int) -> Iterator[Outcome]:
    workload = Workload("events", partial(events, tiles, bench.public_data), [])
    table = cache(partial(table_file, workload, bench.scratch))
    with bench.holding(f"events{tiles}", table) as held, ExitStack() as stack:
        # At the larger size, only our growth counts, and the Cypher checks the answer.
        duck = stack.enter_context(closing(Duck(table(), bench.timeout))) if tiles == 1 else None
        [graph] = bench.ask_cypher(_GRAPH_ID, dataset=held.dataset)
        for join in JOINS:
            if bench.wants(join.name) and (join.scales or tiles == 1):
                ours, sql, *by_hand = (
                    it.replace("#", str(tiles)) for it in (join.ours, join.sql, *join.cypher)
                )
                stores: dict[str, list[Way]] = {
                    OURS: [partial(bench.ask, held.db, ours)],
                    "cypher": [partial(bench.ask_cypher, it, graph=graph) for it in by_hand],
                }
                if duck:
                    stores["duckdb"] = [partial(duck.answer, sql)]
                yield contest(join.name, stores, bench.seconds)
