"""Finds a statement by its start, where its triple has too many statements to go through.

A fixed statement on triples has two parts. The first finds all their statements by an expansion,
and the second works on those. For a crowded triple, a seek takes the place of the first part.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from math import sqrt
from typing import Any, NamedTuple

from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.bolt.connection import Row
from fst_neo4j.store.fixed_cypher import fixed, is_plain_type
from fst_neo4j.store.write.transaction import Write

CROWDED_FROM = 1000
"""Passing so many statements takes about as long as asking how many there are."""

_SECOND_PART = "// For each statement of those triples:\n"
_SECONDS_TRUSTED = 10
_indexed_until: dict[tuple[str, str], float] = {}
"""By type and by the id of a graph, which tells servers apart."""


class Sought(NamedTuple):
    """Some statements of one triple."""

    item: list[Any]
    """For the statement: subject's key, type, object's key, a map, graph, and so on."""
    times: Collection[Interval | None]
    """None stands for no time, or for any."""


def run_on_triples(
    run: Callable[..., list[Row]],
    statement: str,
    sought: list[Sought],
    columns: Mapping[str, Any],
    within: tuple[Write, Mapping[str, GraphEntry]] | None,
) -> list[Row]:
    """Gives a row for each run. `within` has the entries by id, if `run` changes them in place."""
    crowded = _crowded(*within, sought) if within else {}
    rows = []
    passed = {position for positions in crowded.values() for position in positions}
    if plain := [it.item for position, it in enumerate(sought) if position not in passed]:
        rows += run(statement, batch={**columns, "triples": plain})
    for type_name, positions in crowded.items():
        assert within
        triples = [[*sought[i].item[:5], _starts(sought[i].times)] for i in positions]
        parameters = {"batch": {**columns, "triples": triples}}
        rows += within[0].transaction.run(_seeking(statement, type_name), parameters)
    return rows


def _crowded(
    write: Write, entries: Mapping[str, GraphEntry], sought: list[Sought]
) -> dict[str, list[int]]:
    """By type, the positions of those for which seeks cost less than an expansion."""
    costs = {}
    for position, ((_, type_name, _, _, graph, *_), times) in enumerate(sought):
        entry, predicate = entries[graph], write.catalog.predicates[type_name]
        # A seek would not notice that a triple has got its second statement.
        if entry.predicates[predicate].repeats and all(it and it.start is not None for it in times):
            known = entry.statistics.get(predicate)
            # The statements of other triples may have the same start.
            cost = CROWDED_FROM + len(times) * sqrt(known.count if known else 0)
            if not known or known.count > cost:
                costs[position] = cost
    # Many triples share the expansions' round trip, and few of them can be crowded.
    if not costs or len(costs) > CROWDED_FROM:
        return {}
    pairs = [[sought[i].item[it] for it in (4, 0, 2)] for i in costs]
    [(degrees,)] = write.read("crowded/degrees", batch={"pairs": pairs})
    found = defaultdict(list)
    for (position, cost), degree in zip(costs.items(), degrees, strict=True):
        _, type_name, _, _, graph, *_ = sought[position].item
        if degree > cost and _is_indexed(write, graph, type_name):
            found[type_name].append(position)
    return found


def _is_indexed(write: Write, graph: str, type_name: str) -> bool:
    """Without its index, a seek is still right, but scans the whole type."""
    now = time.monotonic()
    if _indexed_until.get((graph, type_name), 0) > now:
        return True
    if not is_plain_type(type_name):
        return False
    if not write.read("crowded/indexed", name=f"fst_start_{type_name}")[0][0]:
        return False
    if len(_indexed_until) > CROWDED_FROM:
        _indexed_until.clear()
    _indexed_until[graph, type_name] = now + _SECONDS_TRUSTED
    return True


def _starts(times: Iterable[Interval | None]) -> list[list[int]]:
    starts = {(it.start, it.ticks) for it in times if it and it.start is not None}
    return [[it] if ticks else [it // SECOND, it % SECOND * 1000] for it, ticks in starts]


@cache
def _seeking(statement: str, type_name: str) -> str:
    _, second = fixed(statement).split(_SECOND_PART)
    return fixed("crowded/statements", type=type_name) + second
