"""The tables of the joins, the mix and the first runs, and each target beside what was reached."""

import math
import statistics
from collections.abc import Iterator, Mapping, Sequence

from benchmarks.contests import Outcome
from benchmarks.mix.mix_runs import LOAD
from benchmarks.report import OURS, Figures, table
from benchmarks.workloads import LARGE

JOINS, SCALING, MIX, FIRST_RUNS = "joins", "scaling", "mix", "first-runs"

_SHORTEST = {"oxigraph": 0.005}
"""A store in this process pays for no round trip, so its times count as at least this."""

_Target = tuple[str, float, float]
"""The work, its ratio, and the most that this should be."""


def cells(outcome: Outcome) -> list[str]:
    seconds = (outcome.seconds[it] for it in _stores(outcome))
    times = ("timeout" if math.isinf(it) else f"{it * 1000:,.1f}" for it in seconds)
    return [outcome.name, f"{outcome.rows:,}", *times, _written(_ratio(outcome))]


def markdown(figures: Figures) -> str:
    sections = []
    for part, outcomes in figures.parts.items():
        if outcomes:
            stores = _stores(outcomes[0])
            head = [part, "rows", *(f"{it}, ms" for it in stores), f"ours to {stores[1]}"]
            sections.append(table(head, map(cells, outcomes)))
    rows = (
        [work, _written(ratio), f"{most:.2g}", "yes" if ratio <= most else "no"]
        for work, ratio, most in (*_of_parts(figures.parts), *_of_figures(figures))
    )
    return "\n\n".join([*sections, table(["target", "ratio of times", "at most", "met"], rows)])


def _of_parts(parts: Mapping[str, Sequence[Outcome]]) -> Iterator[_Target]:
    small = {it.name: it for it in parts.get(JOINS, ())}
    for it in small.values():
        yield f"{it.name}, to Cypher by hand", _ratio(it), 2
    for it in parts.get(SCALING, ()):
        if it.name in small:
            growth = _divided(it.seconds[OURS], small[it.name].seconds[OURS])
            yield f"{it.name}, on ten times the events", growth, 15
    if mix := [it for it in parts.get(MIX, ()) if it.name != LOAD]:
        worst = max(mix, key=_ratio)
        yield "the mix, to Oxigraph, geometric mean", _mean(mix), 0.8
        yield f"the mix, to Oxigraph, at worst ({worst.name})", _ratio(worst), 10
    if firsts := parts.get(FIRST_RUNS):
        yield f"a first run, to {_stores(firsts[0])[1]}, geometric mean", _mean(firsts), 0.5
    for it in parts.get(MIX, ()):
        if it.name == LOAD:
            yield "loading plain triples, to Oxigraph", _ratio(it), 2


def _of_figures(figures: Figures) -> Iterator[_Target]:
    for name, loads in figures.loads.items():
        if name.startswith("generated") and {OURS, "oxigraph"} <= loads.keys():
            yield f"loading {name}, to Oxigraph", loads[OURS].seconds / loads["oxigraph"].seconds, 2
    for it in figures.queries:
        if it.kind == LARGE and {OURS, "cypher"} <= it.timings.keys():
            ratio = it.timings[OURS].warm / it.timings["cypher"].warm
            yield f"{it.rows:,} rows of {it.workload}, to record by record", ratio, 1 / 3


def _stores(outcome: Outcome) -> list[str]:
    return [OURS, *(it for it in outcome.seconds if it != OURS)]


def _ratio(outcome: Outcome) -> float:
    peer = _stores(outcome)[1]
    return _divided(outcome.seconds[OURS], max(outcome.seconds[peer], _SHORTEST.get(peer, 0)))


def _divided(ours: float, other: float) -> float:
    """Infinite if we ran out of time, and zero if only the other did."""
    return ours if math.isinf(ours) else ours / other


def _mean(outcomes: Sequence[Outcome]) -> float:
    """A timeout of the other store is left out."""
    return statistics.geometric_mean([it for it in map(_ratio, outcomes) if it] or [math.nan])


def _written(ratio: float) -> str:
    return "timeout" if math.isinf(ratio) else f"{ratio:.2f}" if ratio else "the other timed out"
