"""A batch as lists of plain values, which the driver and Cypher handle far faster than rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.places import Place
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import TICKS, GraphEntry
from fst_neo4j.schema.records import OPEN_TICK, SRID, place_record
from fst_neo4j.store.write.batches import Batch

Columns = dict[str, Any]

# OPEN_START and OPEN_END of the stored format, in microseconds since 1970.
_OPEN_DATES = (-31_557_014_135_596_800 * SECOND, 31_556_889_801_244_800 * SECOND)
_OPEN_TICKS = (-OPEN_TICK, OPEN_TICK)


def statement_columns(batch: Batch, entry: GraphEntry, types: Mapping[str, str]) -> Columns:
    """What `load/create_statements` reads. A column that would hold only nulls is left out."""
    if not batch.statements:
        return {}
    subjects, predicates, objects, wkts, times = map(list, zip(*batch.statements, strict=True))
    ticks = entry.axis == TICKS
    columns: Columns = {
        "subjects": subjects,
        "types": [types[predicate] for predicate in predicates],
        "objects": objects,
        "rhos": batch.degrees,
        "ticks": ticks,
    }
    if any(wkts):
        columns |= _place_columns(batch.places, wkts, entry.effective_crs)
    if any(times):
        columns |= _time_columns(times, ticks)
    if batch.references:
        references: list[int | None] = [None] * len(subjects)
        for row, reference in batch.references.items():
            references[row] = reference.start
        columns |= _instants("reference", references, ticks)
    return columns


def _place_columns(places: Sequence[Place | None], wkts: list[Any], crs: str) -> Columns:
    columns: Columns = {
        "places": wkts,
        "xs": [place and place.x for place in places],
        "ys": [place and place.y for place in places],
        "srid": SRID[crs],
    }
    extents = [_extent(it) if it and (it.box or it.altitude) else None for it in places]
    return columns | {"extents": extents} if any(extents) else columns


def _extent(place: Place) -> dict[str, Any]:
    return {name: it for name, it in place_record(place).items() if name not in ("place", "point")}


def _time_columns(times: Sequence[Any], ticks: bool) -> Columns:
    first, last = _OPEN_TICKS if ticks else _OPEN_DATES
    starts = [it and (first if it.start is None else it.start) for it in times]
    ends = [it and (last if it.end is None else it.end) for it in times]
    texts: dict[tuple[int, int], str] = {}

    def text(time: Interval, ends: tuple[int, int]) -> str:
        return texts.get(ends) or texts.setdefault(ends, str(time))

    return {
        "times": [it and text(it, (a, b)) for it, a, b in zip(times, starts, ends, strict=True)],
        **_instants("start", starts, ticks),
        **_instants("end", ends, ticks),
    }


def _instants(name: str, instants: list[int | None], ticks: bool) -> Columns:
    """Seconds and nanoseconds: Cypher reads text slowly, and far microseconds overflow it."""
    if ticks:
        return {f"{name}s": instants}
    return {
        f"{name}s": [it and it // SECOND for it in instants],
        f"{name}_nanos": [it and it % SECOND * 1000 for it in instants],
    }
