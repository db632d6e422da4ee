"""Times, as comparisons of their native `start` and `end`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from fst_neo4j.algebra.expressions import Expression
from fst_neo4j.emit import tree
from fst_neo4j.emit.build import (
    FALSE,
    NULL,
    TRUE,
    all_of,
    call,
    case,
    give_up,
    infix,
    is_not_null,
    item,
    let,
    map_of,
    plus,
    when,
)
from fst_neo4j.emit.tree import Name
from fst_neo4j.functions import Environment
from fst_neo4j.functions.time import ALLEN, STRDFS_SIGNS
from fst_neo4j.geometry.allen import CONVERSES, mixed_axes
from fst_neo4j.lowering import steps
from fst_neo4j.lowering.constants import Constant
from fst_neo4j.lowering.expressions import FORMS, Site
from fst_neo4j.lowering.solutions import chosen
from fst_neo4j.lowering.times import Times, time_argument
from fst_neo4j.lowering.values import UNBOUND, Value, boolean, native
from fst_neo4j.model.values import Kind
from fst_neo4j.schema.catalog import DATES, TICKS
from fst_neo4j.schema.records import OPEN_END, OPEN_START, OPEN_TICK

# Each compares an end of the first time with an end of the second. `next` is one step after `end`.
# What looks redundant lets the index on `start` serve.
_TESTS = {
    "=": "start = start, end = end",
    "<": "end < start, start < start",
    ">": "start > end",
    "<=": "end <= end, start <= end",
    ">=": "start >= start",
    "DURING": "start >= start, end <= end, start <= end",
    "AT": "start <= end, end >= start",
}
_ALLEN = {
    "Equals": _TESTS["="],
    "Before": "start < start, next < start",
    "Meets": "start < start, end < end, end <= start, next >= start",
    "Overlaps": "start < start, end > start, end < end",
    "Starts": "start = start, end < end",
    "Contains": "start < start, end > end",
    "FinishedBy": "start < start, end = end",
}
_AGAINST_REFERENCE = {
    "<": "end < reference",
    ">": "start > reference",
    "=": "start <= reference, end >= reference",
}
_BOTH_AXES = frozenset({DATES, TICKS})


def compare_times(sign: str, a: Value, b: Value) -> tree.Expression:
    return _passes(_TESTS[sign], a, b, _BOTH_AXES)


def _passes(tests: str, a: Value, b: Value, axes: frozenset[str]) -> tree.Expression:
    return all_of(
        *(
            infix(_next(a, axes) if mine == "next" else a.facet(mine), sign, b.facet(its))
            for mine, sign, its in map(str.split, tests.split(", "))
        )
    )


def _is_tick(instant: tree.Expression, axes: frozenset[str]) -> tree.Expression:
    if len(axes) > 1:
        return tree.Postfix(instant, "IS :: INTEGER NOT NULL")
    return TRUE if TICKS in axes else FALSE


def _next(time: Value, axes: frozenset[str]) -> tree.Expression:
    end, step = time.facet("end"), call("duration", map_of(microseconds=1))
    return case((_is_tick(end, axes), plus(end, 1)), default=plus(end, step))


def _compare(tests: str, site: Site, *arguments: Expression, converse: bool = False) -> Value:
    a, b = (time_argument(site, it) for it in arguments[:: -1 if converse else 1])
    if not (a.axes and b.axes):
        return UNBOUND
    if a.axes.isdisjoint(b.axes):
        raise mixed_axes(*(_described(it) for it in (a, b)))
    holds = _for_some(a, _for_some(b, _passes(tests, a.each, b.each, a.axes)))
    if len(a.axes | b.axes) == 1:
        return boolean(holds)
    first, second = a.each.facet("start"), b.each.facet("start")
    differ = infix(_is_tick(first, a.axes), "<>", _is_tick(second, b.axes))
    is_mixed = all_of(is_not_null(first), is_not_null(second), differ)
    return boolean(_refusing_mixed(site, _for_some(a, _for_some(b, is_mixed)), holds))


def _described(times: Times) -> str:
    if isinstance(times.each, Constant):
        return f"the time {times.each.record['name']}"
    return f"a time in {min(times.axes)}"


def _for_some(times: Times, condition: tree.Expression) -> tree.Expression:
    """True if it holds for one of the times, and null if there are none that it is known for."""
    if times.listed is None:
        return condition
    return let(
        times.mapped(condition),
        lambda it: case((infix(TRUE, "IN", it), TRUE), (infix(FALSE, "IN", it), FALSE)),
        "tests",
    )


def _refusing_mixed(
    site: Site, is_mixed: tree.Expression, holds: tree.Expression
) -> tree.Expression:
    """Only the rows show whether ticks meet dates, and only a step can raise our error."""
    if not site.context.compilation.careful:
        return case((is_mixed, infix(give_up(is_mixed), "=", 0)), default=holds)

    def check(rows: Iterable[Sequence[Any]], _: Environment) -> None:
        if any(mixed for (mixed,) in rows):
            raise mixed_axes("a time in ticks", "a time in dates")

    steps.add_step(site.context, site.block, [is_mixed], check, "Checks that ticks meet no dates")
    return holds


def _strdfs(sign: str, site: Site, *arguments: Expression) -> Value:
    if len(arguments) == 2:
        return _compare(_TESTS[sign], site, *arguments)
    times = time_argument(site, arguments[0])
    return boolean(
        _for_some(times, _passes(_AGAINST_REFERENCE[sign], times.each, times.each, times.axes))
    )


def _instant(facet: str, site: Site, argument: Expression) -> Value:
    """A dateTime, or for ticks an integer. Of several times, the first start and the last end."""
    times = time_argument(site, argument)
    instant = times.each.facet(facet)
    if times.listed is not None:
        each = Name("instant")
        picked = call("max" if facet == "end" else "min", each)
        clauses = (tree.Unwind(times.mapped(instant), each), tree.Return(((picked, Name("it")),)))
        instant = item(tree.Subquery("COLLECT", clauses), 0)
    if instant == NULL or not times.axes:
        return UNBOUND
    instant = site.block.column(instant, facet)
    is_tick = _is_tick(instant, times.axes)
    open_date = call("datetime", tree.Constant(OPEN_END if facet == "end" else OPEN_START))
    tick = when(infix(call("abs", instant), "<", OPEN_TICK), instant)
    return chosen(
        [
            (is_tick, native(Kind.INTEGER, tick)),
            (TRUE, native(Kind.DATE_TIME, when(infix(instant, "<>", open_date), instant))),
        ]
    )


FORMS.update({f"TIME {sign}": partial(_compare, tests) for sign, tests in _TESTS.items()})
FORMS.update({name: partial(_strdfs, sign) for name, sign in STRDFS_SIGNS.items()})
FORMS.update({it.upper(): partial(_instant, it) for it in ("start", "end", "reference")})
_FORWARDS = {converse: name for name, converse in CONVERSES.items()}
for _iri, _name in ALLEN.items():
    FORMS[_iri] = partial(
        _compare, _ALLEN[_FORWARDS.get(_name, _name)], converse=_name in _FORWARDS
    )
