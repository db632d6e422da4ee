"""Spatial joins: one side is evaluated first, and each of its places seeks the other by a box.

The index holds one point of each shape. That is enough to find points, and shapes that lie inside
a box. Two shapes that only meet are found from the larger: the smaller's point lies in the
larger's box, widened by its own size.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    calls,
    certain,
    contains,
    in_scope,
    is_stable,
    mentioned,
    rewrite,
)
from fst_neo4j.compiler.algebra.expressions import Expression, Membership, conjunction, conjuncts
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import FALSE, TRUE, all_of, infix, item, list_of, plus
from fst_neo4j.compiler.lowering import fuzzy
from fst_neo4j.compiler.lowering.conditions import restrict
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, merged
from fst_neo4j.compiler.lowering.space import boxes, seeks
from fst_neo4j.compiler.lowering.space.evaluated import Evaluated, evaluated
from fst_neo4j.compiler.lowering.space.nearness import Nearness, nearness, prefilter
from fst_neo4j.compiler.lowering.space.place_arguments import UNREAD, beside, place_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value
from fst_neo4j.functions.space.relations import DISTANCES, PLACE_IN, RELATE, RELATIONS
from fst_neo4j.geometry.sphere import SLACK
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import Literal

_SPATIAL = frozenset({*RELATIONS, *DISTANCES, RELATE})


def lower_filter(
    context: Context, selection: ops.Filter, block: Block, bindings: Scope
) -> Solutions:
    solutions = lower_before(context, selection.operand, selection.condition, block, bindings)
    return restrict(Site(context, block, solutions), selection.condition)


def lower_evaluated(_: Context, operator: Evaluated, block: Block, bindings: Scope) -> Solutions:
    return operator.solutions()


def lower_before(
    context: Context,
    pattern: Operator,
    condition: Expression | None,
    block: Block,
    bindings: Scope,
    outer: Scope | None = None,
) -> Solutions:
    """Like `Context.lower`, but may leave out solutions that will fail the condition.

    Under OPTIONAL, the condition also sees the variables of `outer`.
    """
    if condition is None or not calls((condition, pattern), _SPATIAL):
        return context.lower(pattern, block, bindings)
    outer = outer or {}
    unsettled = set(outer).intersection(in_scope(pattern))
    conditions = [it for it in _implied(context, condition) if unsettled.isdisjoint(mentioned(it))]
    return _SpatialPlanner(context, bindings, outer).lower(pattern, conditions, block)


def _implied(context: Context, condition: Expression) -> list[Expression]:
    site = Site(context, Block(), Solutions())
    parts = conjuncts(condition)
    parts += [it for part in parts for it in fuzzy.implied_ranges(site, part)]
    return [it for it in parts if is_stable(it) and not contains(it, Membership)]


@dataclass(frozen=True)
class SpatialJoin:
    """The `first` parts give `place`, around which the `then` parts are sought."""

    first: list[Operator]
    place: Expression
    then: list[Operator]
    source: seeks.Source
    km: float | None
    finds_all: bool
    """Otherwise it is sure to find only places that are no larger than `place`."""


@dataclass(frozen=True)
class _SpatialPlanner:
    context: Context
    bindings: Scope
    outer: Scope

    def lower(self, pattern: Operator, conditions: Sequence[Expression], block: Block) -> Solutions:
        """The conditions are carried down to the join whose variables they are about."""
        match pattern:
            case ops.Filter(operand, condition):
                below = self.lower(operand, [*conditions, *self._own(condition)], block)
                return restrict(Site(self.context, block, below), condition)
            case ops.Extend(operand, variable, expression):
                inlined = [
                    rewrite(it, lambda node: expression if node == variable else node)
                    for it in conditions
                ]
                below = self.lower(operand, list(filter(is_stable, inlined)), block)
                pattern = replace(pattern, operand=evaluated(operand, below))
            case ops.LeftJoin(left, right):
                later = set(in_scope(right)) - certain(left)
                below = self.lower(
                    left, [it for it in conditions if later.isdisjoint(mentioned(it))], block
                )
                pattern = replace(pattern, left=evaluated(left, below))
            case _:
                return self._join(pattern, conditions, block)
        return self.context.lower(pattern, block, self.bindings)

    def _own(self, condition: Expression) -> list[Expression]:
        """A FILTER inside the pattern does not see the outer variables."""
        implied = _implied(self.context, condition)
        return [it for it in implied if set(self.outer).isdisjoint(mentioned(it))]

    def _site(self, block: Block, solutions: Solutions) -> Site:
        return Site(self.context, block, Solutions({**self.outer, **solutions.scope}))

    def _join(self, pattern: Operator, conditions: Sequence[Expression], block: Block) -> Solutions:
        nears = [near for it in conditions if (near := nearness(self.context, it))]
        for near in nears:
            if solutions := self._searched(seeks.parts_of(pattern), near, conditions, block):
                nears.remove(near)
                break
        else:
            solutions = self.context.lower(pattern, block, self.bindings)
        # A relation is narrowed where it is lowered. A distance may be hidden in a variable there.
        for near in nears:
            if near.km is not None:
                block.where(prefilter(self._site(block, solutions), near))
        return solutions

    def _searched(
        self, parts: list[Operator], near: Nearness, conditions: Sequence[Expression], block: Block
    ) -> Solutions | None:
        both = (
            self._search(parts, near.second, near.first, near.km, inside=near.inside),
            self._search(parts, near.first, near.second, near.km, inside=False),
        )
        searches = [it for it in both if it]
        if complete := [it for it in searches if it.finds_all]:
            best = max(complete, key=lambda it: seeks.selectivity(it.first))
            return self._run(best, conditions, block)
        if len(searches) < 2:
            return None
        blocks = block.nested(), block.nested()
        branches = [
            (inner, self._run(search, conditions, inner, smaller))
            for inner, search, smaller in zip(blocks, searches, ("<=", "<"), strict=True)
        ]
        return called(block, branches, self.bindings)

    def _search(
        self,
        parts: list[Operator],
        place: Expression,
        sought: Expression,
        km: float | None,
        *,
        inside: bool,
    ) -> SpatialJoin | None:
        then, first = seeks.split(parts, set(mentioned(sought)))
        variables = set(in_scope(ops.join(*then)))
        known = {**self.bindings, **self.context.substituted}
        is_started = any(not known.get(it, UNBOUND).optional for it in variables)
        if isinstance(place, Literal) or is_started or variables.intersection(mentioned(place)):
            return None
        source = seeks.find_source(self.context, ops.join(*then), sought)
        if source is None:
            return None
        return SpatialJoin(first, place, then, source, km, inside or not source.shapes)

    def _run(
        self, search: SpatialJoin, conditions: Sequence[Expression], block: Block, smaller: str = ""
    ) -> Solutions:
        context, first = self.context, ops.join(*search.first)
        variables = set(in_scope(first))
        early = [it for it in conditions if mentioned(it) and variables.issuperset(mentioned(it))]
        solutions = context.lower(
            ops.Filter(first, conjunction(early)) if early else first, block, self.bindings
        )
        site = self._site(block, solutions)
        place = place_argument(site, search.place)
        if isinstance(place, Constant):
            place = beside(site, place, UNBOUND)
        elif place.kinds & UNREAD:
            place = site.call(PLACE_IN, place)
        if Kind.PLACE not in place.kinds:
            block.where(FALSE)
            return merged(
                block, solutions, context.lower(ops.join(*search.then), block, self.bindings)
            )

        reach = searched = boxes.around(block, place, search.km, context.environment.crs)
        if smaller:
            size = block.column(boxes.size(place), "size")
            block.where(infix(size, ">", 0) if smaller == "<" else TRUE)
            margin = plus(size, SLACK)
            searched = reach.widened(block, margin, margin)
        box = block.column(list_of(*searched.corners()), "box")

        def wanted(candidate: Value) -> tree.Expression:
            in_box = boxes.holds_point((item(box, 0), item(box, 1)), candidate)
            if not smaller:
                return in_box
            return all_of(
                in_box, infix(boxes.size(candidate), smaller, size), reach.meets(candidate)
            )

        found = seeks.seek(context, search.then, search.source, wanted, block, self.bindings)
        return merged(block, solutions, found)
