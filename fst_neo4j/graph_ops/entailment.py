"""Entailment: a mapping into the closure (paper 3, Definition 3 and Theorem 1).

Cypher settles each statement that one statement of the closure plainly holds, or that none
touches. Python is left with those that several may hold together, and with blank nodes.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from math import inf
from typing import Any

from fst_neo4j.graph_ops.blank_mapping import (
    Edge,
    Extent,
    blank_parts,
    edges,
    is_blank,
    labelled,
    maps_into,
    parts,
)
from fst_neo4j.graph_ops.blurred_extents import covers_place, covers_time
from fst_neo4j.graph_ops.closure import closure, may_derive
from fst_neo4j.literals.time_text import as_time, parse_time
from fst_neo4j.model.places import Place
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import GraphEntry, combined
from fst_neo4j.schema.keys import TRIPLE_MARK, key_of
from fst_neo4j.schema.storage import place_of
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import read_pages
from fst_neo4j.store.write.transaction import Write

_ALWAYS = Interval(None, None)


def entails(write: Write, premises: GraphEntry, claims: GraphEntry, *, owl: bool) -> bool:
    supports = partial(_holds_throughout, crs=combined(premises, claims).effective_crs)
    # A staged graph that is never published is removed when the write ends.
    known = premises
    if may_derive(write, premises, claims, owl=owl):
        known = closure(write, premises, claims, owl=owl).entry
    runner = write.reader
    rows = read_pages(runner, claims.id, "operations/unsupported", claims=claims.id, graph=known.id)
    for (doubts,) in rows:
        for claim, extents in doubts:
            if not supports(Extent(*claim), [Extent(*it) for it in extents]):
                return False
    # A degree of 0 claims nothing.
    wanted = edges(runner.run(fixed("operations/blank_statements"), {"graph": claims.id}))
    wanted = [edge for edge in wanted if edge.extent.degree > 0]
    candidates = _candidates(runner, known, wanted)
    if inside := blank_parts(it.object for it in wanted):
        wanted += inside
        candidates |= set(parts(it.object for it in candidates))
    blanks = dict.fromkeys(end for it in wanted for end in (it.subject, it.object) if is_blank(end))
    return maps_into(labelled(blanks, wanted), candidates, supports)


def _candidates(runner: Runner, known: GraphEntry, wanted: list[Edge]) -> set[Edge]:
    """The statements that have the predicate and the named end of a wanted one."""
    anchors: dict[str, tuple[set[str], set[str]]] = defaultdict(lambda: (set(), set()))
    types = set()
    for subject, type_name, object_, _ in wanted:
        if not is_blank(subject):
            anchors[subject][0].add(type_name)
        elif not is_blank(object_):
            key = key_of(object_) if object_.startswith(TRIPLE_MARK) else object_
            anchors[key][1].add(type_name)
        else:
            types.add(type_name)
    chunks = []
    if anchors:
        listed = [
            [key, list(leaving), list(reaching)] for key, (leaving, reaching) in anchors.items()
        ]
        chunks += runner.run(
            fixed("operations/candidates_at"), {"graph": known.id, "anchors": listed}
        )
    if types:
        chunks += read_pages(
            runner, known.id, "operations/candidates_of", graph=known.id, types=list(types)
        )
    return set(edges(chunks))


def _holds_throughout(claim: Extent, extents: Sequence[Extent], crs: str) -> bool:
    """Whether at each moment of the claim, those that are as strong cover its place together.

    A blurred place or time has to be covered by a single one.
    """
    if claim in extents:
        return True
    if claim.time and (time := parse_time(claim.time)) and time.blur:
        extents = [it for it in extents if covers_time(as_time(it.time) or _ALWAYS, time)]
    start, end = _ends(claim.time)
    strong = [(*_ends(it.time), it.place) for it in extents if it.degree >= claim.degree]
    # Cover can only be lost at the claim's start, or just after a statement ends.
    moments = {start, *(last + 1 for _, last, _ in strong if start <= last < end)}
    return all(
        _covered(
            claim.place, frozenset(at for first, last, at in strong if first <= now <= last), crs
        )
        for now in moments
    )


@lru_cache(maxsize=4096)
def _ends(text: str | None) -> tuple[float, float]:
    time = parse_time(text) if text else None
    start, end = (time.start, time.end) if time else (None, None)
    return -inf if start is None else start, inf if end is None else end


@lru_cache(maxsize=4096)
def _covered(text: str | None, texts: frozenset[str | None], crs: str) -> bool:
    if None in texts or text in texts:
        return True
    if text is None or not texts:
        return False

    place = place_of(text, crs)
    covers = [place_of(it, crs) for it in sorted(filter(None, texts))]
    if any(covers_place(it, place) for it in covers):
        return True
    if place.blur:
        return False
    whole = _footprint([place])
    return all(_footprint(layer).covers(whole) for layer in _layers(place, covers))


def _layers(place: Place, covers: list[Place]) -> Iterator[list[Place]]:
    """Those that span each band of the place's altitude. One with no altitude spans them all."""
    if place.altitude is None:
        yield covers
        return
    low, high = place.altitude
    inner = {height for it in covers for height in it.altitude or () if low < height < high}
    for bottom, top in pairwise([low, *sorted(inner), high]):
        yield [
            it
            for it in covers
            if not it.altitude or it.altitude[0] <= bottom <= top <= it.altitude[1]
        ]


def _footprint(places: list[Place]) -> Any:
    import shapely

    from fst_neo4j.model.shapes import footprint

    return shapely.union_all([footprint(place.geometry) for place in places])
