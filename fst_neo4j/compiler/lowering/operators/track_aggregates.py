"""TRACK. Neo4j gathers each group's fixes as plain numbers, and Python makes a track of them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra.expressions import Aggregate
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    call,
    case,
    coalesce,
    infix,
    is_null,
    list_of,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.operators.inline_data import Unfinished
from fst_neo4j.compiler.lowering.space.place_arguments import beside, place_argument
from fst_neo4j.compiler.lowering.time_arguments import Times, is_tick, time_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf, TimeOf, is_instant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value
from fst_neo4j.compiler.lowering.values.track_values import FAR, count_of
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.functions import Environment
from fst_neo4j.functions.space.relations import PLACE_IN
from fst_neo4j.functions.track_functions import longest_gap
from fst_neo4j.geometry.allen import mixed_axes
from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.geometry.tracks.assembly import Report, assemble
from fst_neo4j.literals.meanings import Kind, from_python
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.terms import Term
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.model.tracks.moving_points import dimensions_on
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import TermProfile

_CRS = {srid: crs for crs, srid in storage.SRID.items()}
_OPEN = (-FAR, FAR)
_LEFT_OUT = (
    "TRACK has left out rows that lack a place or a time, whose place is not one point, or whose "
    "time has an open end. The place comes first, and a shape needs geof:centroid(?place)."
)


def gathered_track(
    site: Site, aggregate: Aggregate, column: Callable[[Expression, str], Expression]
) -> Value:
    """`column` adds one of Cypher's aggregates to the grouping."""
    assert aggregate.argument is not None
    time, *rest = aggregate.settings
    place, times = place_argument(site, aggregate.argument), time_argument(site, time)
    if isinstance(place, Constant):
        place = beside(site, place, UNBOUND)
    elif place.kinds & UNREAD:
        place = site.call(PLACE_IN, place)
    gap = None
    for given in map(site.value, rest):
        gap = partial(longest_gap, given.term if isinstance(given, Constant) else None)
        if len(times.axes) == 1 or not isinstance(given, Constant):
            gap(ticks=TICKS in times.axes)

    crs = site.context.environment.crs
    row = [*_position(site, place), _strength(site, place, times.each)]
    fix = list_of(*row, *_ends(times))
    if times.listed is not None:
        timeless = list_of(list_of(*row, *[NULL] * 4))
        fix = case((infix(call("size", times.listed), ">", 0), times.mapped(fix)), default=timeless)

    def finish(members: list[Any], environment: Environment) -> Term | None:
        flat = members if times.listed is None else [it for each in members for it in each]
        return _track(flat, gap, crs, environment)

    profile = TermProfile(
        frozenset({Kind.PLACE}), shapes=True, dimensions=dimensions_on(times.axes)
    )
    return Unfinished(column(call("collect", fix), "fixes"), profile, True, finish=finish)


def _position(site: Site, place: Value) -> list[Expression]:
    """x, y, z, and the SRID unless it is the query's. A shape has none."""
    point = place.facet(storage.POINT)
    if place.profile.shapes:
        point = when(is_null(place.facet(storage.WEST)), point)
    if point == NULL:
        return [NULL] * 4
    point = site.block.column(point, "point")
    srid = NULL if isinstance(place, PlaceOf) else prop(point, "srid")
    return [prop(point, "x"), prop(point, "y"), place.facet(storage.LOW), srid]


def _ends(times: Times) -> list[Expression]:
    """Each as seconds and microseconds, or as ticks and null. An instant has no end."""
    time, parts = times.each, list[Expression]()
    for name in (storage.START, storage.END):
        instant = time.facet(name)
        if instant == NULL or (name == storage.END and is_instant(time)):
            parts += [NULL, NULL]
            continue
        counts_ticks = is_tick(instant, times.axes)
        ticks, seconds = (count_of(time, name, it) for it in (TICKS, DATES))
        parts.append(case((counts_ticks, ticks), (TRUE, seconds)))
        parts.append(case((counts_ticks, NULL), (TRUE, prop(instant, "microsecond"))))
    return parts


def _strength(site: Site, place: Value, time: Value) -> Expression:
    """That of the statement with the fix. The row's other parts may be weaker, and settle ties."""
    if not (degrees := site.solutions.degrees):
        return NULL
    holders = (it.carrier for it in (time, place) if isinstance(it, TimeOf | PlaceOf))
    own = dict.fromkeys(site.context.claims(it).rho for it in holders)
    return list_of(coalesce(*own, degrees.combined), degrees.combined)


def _track(
    fixes: Sequence[Sequence[Any]],
    gap: Callable[..., int] | None,
    crs: str,
    environment: Environment,
) -> Term | None:
    reports, settings = [], set()
    for x, y, z, srid, strength, start, start_rest, end, end_rest in fixes:
        if x is None or start is None or start in _OPEN or end in _OPEN:
            continue
        if not (ticks := start_rest is None):
            start = start * SECOND + start_rest
            end = end if end is None else end * SECOND + end_rest
        settings.add((srid, ticks))
        reports.append(Report(start, start if end is None else end, (x, y, z), strength or 0))
    if len(reports) < len(fixes):
        environment.remark("rows left out", _LEFT_OUT)
    if not reports:
        return None
    (crs, ticks), *others = sorted((_CRS.get(srid, crs), ticks) for srid, ticks in settings)
    for other, _ in others:
        check_same_crs(crs, other)
    if others:
        raise mixed_axes("a fix in ticks", "a fix in dates")
    track, disputed = assemble(reports, gap(ticks=ticks) if gap else None, crs, ticks=ticks)
    if disputed:
        environment.remark(
            "disputed fixes",
            "TRACK was given several places for one moment, such as "
            f"{Interval(disputed[0], disputed[0], ticks)}. It took that of the stronger statement. "
            "Of equally strong ones it took the shorter time, then the later, and then the place "
            "farthest west and south.",
        )
    return from_python(track)
