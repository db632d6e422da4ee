"""What is computed from the ends of times: their lengths, gaps, overlaps and periods."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    all_of,
    any_of,
    call,
    case,
    coalesce,
    expression,
    infix,
    is_not_null,
    item,
    list_of,
    map_of,
    negation,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core import client_steps
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import chosen
from fst_neo4j.compiler.lowering.time_arguments import (
    Times,
    is_in_reach,
    is_tick,
    mixed,
    time_argument,
)
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import is_instant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value, native
from fst_neo4j.compiler.lowering.values.time_values import (
    MICROSECOND,
    NO_TIME,
    apart,
    is_closed,
    length_on,
    open_end,
    span,
)
from fst_neo4j.functions import FUNCTIONS, Environment, Undefined
from fst_neo4j.functions.time.interval_functions import PERIOD_LENGTHS, PERIOD_MONTHS, period_named
from fst_neo4j.functions.varieties import Variety, profile_of
from fst_neo4j.literals.meanings import DATED, RESOURCES, Kind
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.instants import interval
from fst_neo4j.schema.storage import END, OPEN_TICK, START


def _instant(facet: str, site: Site, argument: Expression) -> Value:
    """A dateTime, or for ticks an integer. Of several times, the first start and the last end."""
    times = time_argument(site, argument)
    instant = times.each.facet(facet)
    if instant == NULL or not times.axes:
        return UNBOUND
    if facet != storage.REFERENCE and not _are_in_reach(site, times):
        return _in_python(site, facet.upper(), [times])
    if times.listed is not None:
        each = Name("instant")
        picked = call("max" if facet == END else "min", each)
        clauses = (tree.Unwind(times.mapped(instant), each), tree.Return(((picked, Name("it")),)))
        instant = site.block.column(item(tree.Subquery("COLLECT", clauses), 0), facet)
    tick = when(infix(call("abs", instant), "<", OPEN_TICK), instant)
    is_known = times.listed is None and is_closed(times.each, facet, DATES) == TRUE
    date = instant if is_known else when(infix(instant, "<>", open_end(facet, DATES)), instant)
    return chosen(
        [
            (is_tick(instant, times.axes), native(Kind.INTEGER, tick)),
            (TRUE, native(Kind.DATE_TIME, date)),
        ]
    )


def _are_in_reach(site: Site, times: Times) -> bool:
    if times.listed is not None:
        return not times.each.profile.remote
    return is_in_reach(site, times.each)


def _of_times(
    name: str, rule: Callable[..., Value | None], site: Site, *given: Expression
) -> Value:
    count = len(given) - FUNCTIONS[name].settings
    times = [time_argument(site, it) for it in given[:count]]
    settings = [site.argument(it) for it in given[count:]]
    if name != "DURATION" or not (track := times[0].given).profile.track_axes:
        return _computed(name, rule, site, times, settings)
    branches = [_duration_of_pieces(it, track) for it in sorted(track.profile.track_axes)]
    if track.kinds != {Kind.PLACE}:
        branches.append((TRUE, _computed(name, rule, site, times, settings)))
    return chosen(branches)


def _duration_of_pieces(axis: str, track: Value) -> tuple[tree.Expression, Value]:
    """Whether the value is a track on that axis, and how long that lasts."""
    start, length = track.facet(START), track.facet(storage.SECONDS)
    if axis == DATES:
        parts = map_of(seconds=length, nanoseconds=track.facet(storage.NANOSECONDS))
        length = call("duration", parts)
    counts_ticks = is_tick(start, track.profile.track_axes)
    is_on_axis = counts_ticks if axis == TICKS else negation(counts_ticks)
    is_track = all_of(track.is_kind(Kind.PLACE), is_not_null(start), is_on_axis)
    return is_track, length_on(axis, length)


def _computed(
    name: str,
    rule: Callable[..., Value | None],
    site: Site,
    times: Sequence[Times],
    settings: Sequence[Value],
) -> Value:
    if not all(it.axes for it in times) or not all(it.kinds for it in settings):
        return UNBOUND
    if times[0].axes.isdisjoint(times[-1].axes):
        raise mixed(*times)
    axes = times[0].axes | times[-1].axes
    values = [*(it.given for it in times), *settings]
    if all(isinstance(it, Constant) and not it.kinds & RESOURCES for it in values):
        return site.call(name, *values)
    is_native = len(axes) == 1 and all(
        it.listed is None and _are_in_reach(site, it) for it in times
    )
    if is_native and (found := rule(min(axes), *(it.each for it in times), *settings)):
        return found
    return _in_python(site, name, times, settings)


def _in_python(
    site: Site, name: str, times: Sequence[Times], settings: Sequence[Value] = ()
) -> Value:
    context, function = site.context, FUNCTIONS[name]
    texts = [site.block.column(_written(it), "times") for it in times]
    inputs, terms = client_steps.argument_reader(settings)
    profile = profile_of(
        Variety(kind, {Kind.TIME: axis, Kind.DAY_TIME: "s"}.get(kind))
        for axis in times[0].axes | times[-1].axes
        for kind in function.returns
        if kind is Kind.TIME or (kind is Kind.INTEGER) == (axis == TICKS)
    )

    def compute(raw: Sequence[Any], environment: Environment) -> Any:
        lists = [
            tuple(interval(*each.split("/")) for each in text.split()) for text in raw[: len(times)]
        ]
        given = terms(raw[len(times) :])
        assert function.implementation
        try:
            rest = [function.parameters[-1](it, environment) for it in given if it is not None]
            is_whole = all(lists) and len(rest) == len(given)
            result = function.implementation(*lists, *rest) if is_whole else None
        except Undefined:
            result = None
        return client_steps.sent_form(result, profile, context)

    handle = client_steps.handle_of([*(native(Kind.STRING, it) for it in texts), *settings])
    found = client_steps.look_up(
        context, site.block, handle, [*texts, *inputs], compute, client_steps.describe(function)
    )
    return client_steps.received(found, profile)


def _written(times: Times) -> tree.Expression:
    """The ends of each time, as one text."""
    start, end = (call("toString", times.each.facet(it)) for it in (START, END))
    text, each = Name("text"), Name("each")
    parts = coalesce(times.mapped(plus(start, "/", end, " ")), list_of())
    return tree.Reduce(text, expression(""), each, parts, plus(text, coalesce(each, "")))


def _stop(time: Value, axis: str) -> tree.Expression:
    """Its end, where the last microsecond of a day or a year counts as the whole of it."""
    end = time.facet(END)
    if axis == TICKS or time.kinds & DATED == {Kind.DATE_TIME} or is_instant(time):
        return end
    runs_on = all_of(
        infix(prop(end, "microsecond"), "=", 999_999), infix(time.facet(START), "<", end)
    )
    return case((runs_on, plus(end, MICROSECOND)), default=end)


def duration(axis: str, time: Value) -> Value:
    closed = all_of(is_closed(time, START, axis), is_closed(time, END, axis))
    return length_on(axis, when(closed, apart(axis, time.facet(START), _stop(time, axis))))


def gap(axis: str, a: Value, b: Value) -> Value:
    step, nothing = (1, expression(0)) if axis == TICKS else (MICROSECOND, NO_TIME)
    branches = [
        (
            infix(plus(first.facet(END), step), "<", second.facet(START)),
            apart(axis, _stop(first, axis), second.facet(START)),
        )
        for first, second in ((a, b), (b, a))
    ]
    are_times = all_of(is_not_null(a.facet(START)), is_not_null(b.facet(START)))
    return length_on(axis, case(*branches, (are_times, nothing)))


def _from_to(
    axis: str, start: tree.Expression, end: tree.Expression, given: tree.Expression
) -> Value:
    """With two open ends it would be no time."""
    has_an_end = any_of(
        infix(start, "<>", open_end(START, axis)), infix(end, "<>", open_end(END, axis))
    )
    return span(axis, start, end, only_if=all_of(given, has_an_end))


def overlap(axis: str, a: Value, b: Value) -> Value:
    start, end = (
        case((infix(a.facet(it), sign, b.facet(it)), a.facet(it)), default=b.facet(it))
        for it, sign in ((START, ">"), (END, "<"))
    )
    meet = all_of(*(infix(x.facet(START), "<=", y.facet(END)) for x, y in ((a, b), (b, a))))
    return _from_to(axis, start, end, meet)


def from_start_to_end(axis: str, a: Value, b: Value) -> Value:
    start, end = a.facet(START), b.facet(END)
    return _from_to(axis, start, end, infix(start, "<=", end))


def period(axis: str, time: Value, name: Value) -> Value | None:
    if not (isinstance(name, Constant) and Kind.STRING in name.kinds):
        return None
    unit = period_named(name.record[storage.NAME])
    if axis == TICKS:
        return UNBOUND
    start = call("datetime.truncate", tree.Constant(unit), time.facet(START))
    length = map_of(months=PERIOD_MONTHS.get(unit, 0), microseconds=PERIOD_LENGTHS.get(unit, 0) - 1)
    has_start = all_of(is_not_null(time.facet(START)), is_closed(time, START, axis))
    return span(axis, start, plus(start, call("duration", length)), only_if=has_start)


_RULES: dict[str, Callable[..., Value | None]] = {
    "DURATION": duration,
    "GAP": gap,
    "OVERLAP": overlap,
    "INTERVAL": from_start_to_end,
    "PERIOD": period,
}
RULES = Rules(
    forms={
        **{it.upper(): partial(_instant, it) for it in storage.INSTANT_PROPERTIES},
        **{name: partial(_of_times, name, rule) for name, rule in _RULES.items()},
    }
)
