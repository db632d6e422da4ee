"""The figures as Markdown tables, with our times as ratios to the others'."""

import statistics
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from benchmarks.contests import Outcome
from benchmarks.measuring import Measured
from benchmarks.peers import Loaded
from benchmarks.workloads import BASIC, SELECTIVE

OURS = "fst-neo4j"


@dataclass
class Figures:
    stores: list[str]
    sizes: dict[str, int] = field(default_factory=dict)
    loads: dict[str, dict[str, Loaded]] = field(default_factory=dict)
    queries: list[Measured] = field(default_factory=list)
    our_bytes_per_statement: float | None = None
    parts: dict[str, list[Outcome]] = field(default_factory=dict)


def markdown(figures: Figures) -> str:
    stores = figures.stores
    parts = [
        "Queries, in ms: warm with new constants (first run)",
        table(
            ["data", "query", "rows", *stores, "ours, the same text again"], _query_rows(figures)
        ),
        "Loading: statements a second (bytes a statement)",
        table(["data", "statements", *stores, "our Python's peak MB"], _load_rows(figures)),
        "Our time as a multiple of the other's",
        table(["work", "against", "ratio"], _ratio_rows(figures)),
    ]
    if size := figures.our_bytes_per_statement:
        parts.append(f"Neo4j stores {size:,.0f} bytes a generated statement, indexes included.")
    return "\n\n".join(parts)


def _query_rows(figures: Figures) -> Iterator[list[str]]:
    for it in figures.queries:
        timings = (it.timings.get(store) for store in figures.stores)
        cells = (f"{t.warm * 1000:,.1f} ({t.first * 1000:,.0f})" if t else "" for t in timings)
        again = f"{it.timings[OURS].repeated * 1000:,.1f}" if OURS in it.timings else ""
        yield [it.workload, it.case, f"{it.rows:,}", *cells, again]


def _load_rows(figures: Figures) -> Iterator[list[str]]:
    for workload, loads in figures.loads.items():
        size = figures.sizes[workload]
        cells = (
            f"{size / it.seconds:,.0f}"
            + (f" ({it.stored_bytes / size:,.0f})" if it.stored_bytes else "")
            for it in loads.values()
        )
        peak = loads[OURS].peak_python_bytes if OURS in loads else None
        yield [workload, f"{size:,}", *cells, f"{peak / 1e6:,.0f}" if peak else ""]


def _ratio_rows(figures: Figures) -> Iterator[list[str]]:
    for work, against, ratio in (*_against_peers(figures), *_against_ourselves(figures)):
        yield [work, against, f"{ratio:.3g}"]


Ratio = tuple[str, str, float]


def _against_peers(figures: Figures) -> Iterator[Ratio]:
    basic = []
    for it in figures.queries:
        for peer, timing in it.timings.items():
            if peer != OURS and OURS in it.timings:
                ratio = it.timings[OURS].warm / timing.warm
                yield f"{it.case}, {it.workload}", peer, ratio
                if (it.kind, peer) == (BASIC, "fuseki"):
                    basic.append(ratio)
    if basic:
        yield "basic queries, geometric mean", "fuseki", statistics.geometric_mean(basic)
    for workload, loads in figures.loads.items():
        if {OURS, "oxigraph"} <= loads.keys():
            ratio = loads[OURS].seconds / loads["oxigraph"].seconds
            yield f"loading, {workload}", "oxigraph", ratio


def _against_ourselves(figures: Figures) -> Iterator[Ratio]:
    ours = {(it.workload, it.case): it for it in figures.queries if OURS in it.timings}
    for small, size in figures.sizes.items():
        large = f"generated-{size * 10}"
        if small.startswith("generated") and OURS in figures.loads.get(large, {}):
            ratio = figures.loads[large][OURS].seconds / figures.loads[small][OURS].seconds
            yield f"loading, {large}", small, ratio
            for (workload, case), it in ours.items():
                if workload == large and it.kind == SELECTIVE:
                    ratio = it.timings[OURS].warm / ours[small, case].timings[OURS].warm
                    yield f"{case}, {large}", small, ratio


def table(head: list[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))
