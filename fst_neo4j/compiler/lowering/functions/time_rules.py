"""Times, as comparisons of their native `start` and `end`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    case,
    force_retry,
    infix,
    is_not_null,
    let,
    plus,
)
from fst_neo4j.compiler.lowering.core import client_steps
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.time_arguments import Times, is_tick, mixed, time_argument
from fst_neo4j.compiler.lowering.values.extent_values import TimeOf
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Record, Value, boolean
from fst_neo4j.compiler.lowering.values.time_values import MICROSECOND, kept_from_the_index
from fst_neo4j.functions import Environment
from fst_neo4j.functions.time.time_functions import ALLEN, STRDFS_SIGNS
from fst_neo4j.geometry.allen import CONVERSES, mixed_axes
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage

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
_FORWARDS = {converse: name for name, converse in CONVERSES.items()}
_BOTH_AXES = frozenset({DATES, TICKS})


def compare_times(sign: str, a: Value, b: Value) -> tree.Expression:
    return _passes(_TESTS[sign], a, b, _BOTH_AXES)


def _passes(tests: str, a: Value, b: Value, axes: frozenset[str]) -> tree.Expression:
    parts = [it.split() for it in tests.split(", ")]
    compared = [
        (_next(a, axes) if mine == "next" else a.facet(mine), sign, b.facet(its))
        for mine, sign, its in parts
    ]
    # For instants, some of them are the same.
    holds = all_of(*(infix(*it) for it in dict.fromkeys(compared)))
    signs_of_a = {sign[0] for mine, sign, _ in parts if mine == storage.START}
    signs_of_b = {sign[0] for _, sign, its in parts if its == storage.START}
    for time, is_bounded_above in ((a, signs_of_a == {"<"}), (b, signs_of_b == {">"})):
        if is_bounded_above and Kind.TIME in time.kinds and type(time) in (TimeOf, Record):
            return kept_from_the_index(holds)
    return holds


def _next(time: Value, axes: frozenset[str]) -> tree.Expression:
    end = time.facet(storage.END)
    return case((is_tick(end, axes), plus(end, 1)), default=plus(end, MICROSECOND))


def _compare(tests: str, site: Site, *arguments: Expression, converse: bool = False) -> Value:
    a, b = (time_argument(site, it) for it in arguments[:: -1 if converse else 1])
    if not (a.axes and b.axes):
        return UNBOUND
    if a.axes.isdisjoint(b.axes):
        raise mixed(a, b)
    holds = _for_some(a, _for_some(b, _passes(tests, a.each, b.each, a.axes)))
    if len(a.axes | b.axes) == 1:
        return boolean(holds)
    first, second = a.each.facet(storage.START), b.each.facet(storage.START)
    differ = infix(is_tick(first, a.axes), "<>", is_tick(second, b.axes))
    is_mixed = all_of(is_not_null(first), is_not_null(second), differ)
    return boolean(_refusing_mixed(site, _for_some(a, _for_some(b, is_mixed)), holds))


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
    if not site.context.compilation.safe_mode:
        return case((is_mixed, infix(force_retry(is_mixed), "=", 0)), default=holds)

    def check(rows: Iterable[Sequence[Any]], _: Environment) -> None:
        if any(found for (found,) in rows):
            raise mixed_axes("a time in ticks", "a time in dates")

    client_steps.add_step(
        site.context, site.block, [is_mixed], check, "Checks that ticks meet no dates"
    )
    return holds


def _strdfs(sign: str, site: Site, *arguments: Expression) -> Value:
    if len(arguments) == 2:
        return _compare(_TESTS[sign], site, *arguments)
    times = time_argument(site, arguments[0])
    return boolean(
        _for_some(times, _passes(_AGAINST_REFERENCE[sign], times.each, times.each, times.axes))
    )


RULES = Rules(
    forms={
        **{f"TIME {sign}": partial(_compare, tests) for sign, tests in _TESTS.items()},
        **{name: partial(_strdfs, sign) for name, sign in STRDFS_SIGNS.items()},
        **{
            iri: partial(_compare, _ALLEN[_FORWARDS.get(name, name)], converse=name in _FORWARDS)
            for iri, name in ALLEN.items()
        },
    }
)
