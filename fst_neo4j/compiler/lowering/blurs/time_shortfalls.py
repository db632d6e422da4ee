"""By how much a comparison of blurred times fails."""

import math
from collections.abc import Callable
from functools import partial

from fst_neo4j.compiler.algebra.blurred import Comparison, split_blur
from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    all_of,
    any_of,
    case,
    coalesce,
    infix,
    is_not_null,
    negation,
    when,
)
from fst_neo4j.compiler.lowering.blurs.blurred_operands import (
    given_radii,
)
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.time_arguments import (
    Times,
    is_tick,
    mixed,
    native_times,
    time_argument,
)
from fst_neo4j.compiler.lowering.values.blur_values import (
    Radii,
    fixed_radii,
    time_shortfall,
    with_time_radii,
)
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.functions import blur_functions as blurs
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.blurs import MARK, SECONDS, TICK
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import UNKNOWN

_Operand = tuple[Times, tuple[Expression, ...]]
"""With the radii of a BLUR around it."""


def of_times(site: Site, compared: Comparison, certainly: bool) -> tree.Expression:
    (first, mine), (second, its) = map(split_blur, (compared.first, compared.second))
    a, b = time_argument(site, first), time_argument(site, second)
    if a.axes and b.axes and a.axes.isdisjoint(b.axes):
        raise mixed(a, b)
    return _shortfall(site, compared.relation, (a, mine), (b, its), certainly)


def of_any_terms(site: Site, compared: Comparison, certainly: bool) -> tree.Expression:
    """Where neither is a blurred time, a plain sign keeps its usual meaning."""
    values = site.argument(compared.first), site.argument(compared.second)
    a, b = ((native_times(it), ()) for it in values)
    is_blurred = any_of(*(infix(it.facet(storage.TIME), "CONTAINS", MARK) for it in values))
    usual = site.call(compared.relation, *(site.call(blurs.SHARP, it) for it in values))
    holds = site.block.column(site.truth_of(usual), "holds")
    return coalesce(
        when(is_blurred, _shortfall(site, compared.relation, a, b, certainly)),
        case((holds, -1.0), (negation(holds), 1.0)),
    )


def _shortfall(
    site: Site, sign: str, first: _Operand, second: _Operand, certainly: bool
) -> tree.Expression:
    a, b = first[0], second[0]
    if not (axes := a.axes & b.axes):
        return NULL
    is_ticks = site.context.environment.ticks if len(axes) > 1 else TICKS in axes
    axis, unit = (TICKS, TICK) if is_ticks else (DATES, SECONDS)
    given = [given_radii(site, radii, unit) if radii else None for _, radii in (first, second)]

    def of_pair(mine: Radii, its: Radii) -> tree.Expression:
        found = time_shortfall(sign, a.each, b.each, (mine, its), axis, certainly=certainly)
        ticks = [is_tick(it.each.facet(storage.START), it.axes) for it in (a, b)]
        tests = ticks if is_ticks else list(map(negation, ticks))
        if certainly and math.isinf(its.most):
            # A container's band does not count then, but its BLUR must still have a value.
            tests.append(is_not_null(its.outer))
        return when(all_of(*tests), found)

    return _least(a, given[0], lambda mine: _least(b, given[1], partial(of_pair, mine)))


def _least(
    times: Times, given: Radii | None, of: Callable[[Radii], tree.Expression]
) -> tree.Expression:
    """Of several times, the one that fits best counts."""
    each = times.each
    if given is not None:
        found = of(given)
    elif isinstance(each, Constant):
        time = parse_time(each.record[storage.TIME]) if storage.TIME in each.record else None
        found = of(fixed_radii(time.blur if time else None))
    else:
        bound = UNKNOWN if times.listed else each.profile.blurs
        found = with_time_radii(each.facet(storage.TIME), bound.time_inner, bound.time_outer, of)
    if times.listed is None:
        return found
    least, one = tree.Name("least"), tree.Name("x")
    lower = case((infix(one, "<", least), one), default=coalesce(least, one))
    return tree.Reduce(least, NULL, one, times.mapped(found), lower)
