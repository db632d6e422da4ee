"""The functions of tracks. Python computes them, where the boxes and times allow a value."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, any_of, coalesce, infix, is_not_null, when
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import chosen, shared
from fst_neo4j.compiler.lowering.space import boxes
from fst_neo4j.compiler.lowering.space.place_arguments import (
    beside,
    constant_place,
    place_argument,
    vertex_place,
)
from fst_neo4j.compiler.lowering.time_arguments import Times, mixed, native_times, time_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value
from fst_neo4j.compiler.lowering.values.track_values import with_native_times
from fst_neo4j.errors import DataError, QueryError, quoted
from fst_neo4j.functions.space.unusable import Unusable
from fst_neo4j.functions.time.time_functions import times_in
from fst_neo4j.functions.track_functions import AT_A_TIME, is_track_literal, kilometres
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.literals.track_text import parse_track
from fst_neo4j.model.tracks.moving_points import dimensions_on
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import END, START


def _track(site: Site, expression: Expression) -> Value:
    """What the query itself spells must be readable."""
    value = site.argument(expression)
    if isinstance(value, Constant):
        if not is_track_literal(value.term):
            raise QueryError(
                f"{quoted(value.term)} is not a track",
                hint='Make one with TRACK(?place, ?time), or write "[POINT(…)@…, …]"^^fst:track.',
            )
        parse_track(value.record[storage.NAME], site.context.literal_crs)
    return value if value.profile.track_axes or Kind.OTHER in value.kinds else UNBOUND


def _at_a_time(name: str, site: Site, of: Expression, time: Expression) -> Value:
    track, moment = _track(site, of), site.argument(time)
    if moment.kinds & RESOURCES:
        moment = site.argument(Call("START", (time,)))
    mine, its = _common_axis(site, track, moment, time)
    is_inside: tree.Expression = TRUE
    if mine and its:
        start = its.facet(START)
        is_inside = all_of(
            infix(mine.facet(START), "<=", start), infix(start, "<=", mine.facet(END))
        )
    found = _where(site, is_inside, name, track, moment)
    if name == "POSITION" and not isinstance(found, Constant):
        return replace(found, profile=replace(found.profile, shapes=False))
    return found


def _length(site: Site, of: Expression) -> Value:
    return site.call("LENGTH", _track(site, of))


def _clip(site: Site, of: Expression, within: Expression) -> Value:
    track, bounds = _track(site, of), site.argument(within)
    is_place = True
    if isinstance(bounds, Constant) and not bounds.kinds & RESOURCES:
        is_place = _spells_a_place(site, bounds)
    elif bounds.kinds & RESOURCES:
        own = (bounds.is_kind(*RESOURCES), vertex_place(site, bounds))
        bounds = shared(site.block, chosen([own, (TRUE, bounds)]))
    if is_place:
        is_timed = is_not_null(bounds.facet(START)) if bounds.profile.track_axes else None
        meet = _boxes_meet(site, track, bounds, None)
        meet = any_of(is_timed, meet) if is_timed else meet
        tests = all_of(_times_meet(site, track, bounds), meet)
    else:
        tests = _times_meet(site, track, bounds, within)
    return _part_of(track, _where(site, tests, "CLIP", track, bounds))


def _spells_a_place(site: Site, bounds: Constant) -> bool:
    """Otherwise it is a time. What is neither is an error."""
    if is_track_literal(bounds.term):
        return False
    try:
        constant_place(site, bounds)
    except QueryError as error:
        with suppress(DataError):
            times_in(bounds.term, site.context.literal_crs, ticks=True)
            return False
        if "(" in getattr(bounds.term, "lexical", ""):
            raise
        raise QueryError(
            f"{quoted(bounds.term)} is neither a place nor a time",
            hint=f'{error.hint} Write a time as "2020-08" or "2020-08-01/2020-08-03".',
        ) from None
    return True


def _approach(site: Site, first: Expression, second: Expression) -> Value:
    a, b = place_argument(site, first), place_argument(site, second)
    for one, other in ((a, b), (b, a)):
        beside(site, one, other)  # It refuses a constant in another CRS.
    return _where(site, _times_meet(site, a, b), "APPROACH", a, b)


def _near(site: Site, first: Expression, second: Expression, distance: Expression) -> Value:
    a, b, radius = _track(site, first), place_argument(site, second), site.argument(distance)
    tests = [_times_meet(site, a, b)]
    if isinstance(radius, Constant):
        try:
            km = kilometres(radius.term, site.context.environment)
        except Unusable as fault:
            raise fault.error from None
        tests.append(_boxes_meet(site, a, b, km))
    return _part_of(a, _where(site, all_of(*tests), "NEAR", a, b, radius))


def _common_axis(
    site: Site, track: Value, other: Value, as_time: Expression | None = None
) -> tuple[Value | None, Value | None]:
    """Their times, if Cypher can compare them. `as_time` is given if the other is surely one."""
    mine, its = native_times(track), native_times(other)
    if isinstance(other, Constant) and as_time is not None and Kind.INTEGER not in other.kinds:
        its = time_argument(site, as_time)
    if not (mine.axes and its.axes) or its.listed is not None:
        return None, None
    if mine.axes.isdisjoint(its.axes):
        raise mixed(Times(UNBOUND, mine.axes), its)
    return (mine.each, its.each) if len(mine.axes | its.axes) == 1 else (None, None)


def _times_meet(
    site: Site, track: Value, other: Value, as_time: Expression | None = None
) -> tree.Expression:
    a, b = _common_axis(site, track, other, as_time)
    if not (a and b):
        return TRUE
    return all_of(*(infix(x.facet(START), "<=", y.facet(END)) for x, y in ((a, b), (b, a))))


def _boxes_meet(site: Site, track: Value, other: Value, km: float | None) -> tree.Expression:
    a, b = beside(site, track, other), beside(site, other, track)
    if not all(Kind.PLACE in it.kinds for it in (a, b)) or {type(a), type(b)} == {Constant}:
        return TRUE
    return boxes.comes_near(site.block, a, b, km, site.context.environment.crs)


def _where(site: Site, test: tree.Expression, name: str, *arguments: Value) -> Value:
    """The call. A row that fails the test hands no arguments to Python, and gets no value."""
    if test == TRUE or all(isinstance(it, Constant) or not it.kinds for it in arguments):
        return site.call(name, *arguments)
    passes = site.block.column(coalesce(test, TRUE), "meet")
    passed = (
        it
        if isinstance(it, Constant) or not it.kinds
        else shared(site.block, replace(it, carrier=when(passes, it.carrier), optional=True))
        for it in arguments
    )
    return site.call(name, *passed)


def _part_of(track: Value, part: Value) -> Value:
    if isinstance(part, Constant) or not part.kinds:
        return part
    dimensions = dimensions_on(track.profile.track_axes)
    return with_native_times(replace(part, profile=replace(part.profile, dimensions=dimensions)))


RULES = Rules(
    forms={
        **{it: partial(_at_a_time, it) for it in AT_A_TIME},
        "LENGTH": _length,
        "CLIP": _clip,
        "APPROACH": _approach,
        "NEAR": _near,
    }
)
