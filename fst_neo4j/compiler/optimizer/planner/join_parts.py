"""Takes a join apart into its parts and the conditions on them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    bindable,
    calls,
    contains,
    is_intact,
    is_stable,
    mentioned,
    substituted,
)
from fst_neo4j.compiler.algebra.expressions import (
    DEGREE,
    Call,
    Expression,
    LateBound,
    Membership,
    Variable,
    conjunction,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Encounter, Nearness
from fst_neo4j.compiler.implications import implied_ranges, nearness
from fst_neo4j.compiler.inequalities import Inequality, inequalities
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.track_conditions import as_of_lines, needed_calls
from fst_neo4j.functions.track_functions import CUTTING
from fst_neo4j.model.terms import IRI

Variables = frozenset[Variable]


@dataclass(frozen=True, eq=False)
class Part:
    operator: Operator
    scope: Variables
    sure: Variables

    @staticmethod
    def of(operator: Operator, inflow: Inflow) -> "Part":
        return Part(operator, frozenset(bindable(operator)), inflow.surely_bound(operator))

    def under(self, conditions: Sequence["Condition"]) -> "Part":
        return Part(tested(self.operator, conditions), self.scope, self.sure)


@dataclass(frozen=True, eq=False)
class Condition:
    expression: Expression
    inflow: Inflow
    is_own: bool = True
    """The join has to test it. Otherwise an operator above will, and the join only profits."""
    outer: tuple[Variable, ...] = ()
    """Under OPTIONAL, the variables of the left side, which it sees too."""

    @cached_property
    def variables(self) -> Variables:
        return frozenset(mentioned(self.expression))

    @cached_property
    def implied(self) -> list[Expression]:
        """Crisp conditions that hold where it does. They may have parameters."""
        match self.expression:
            case LateBound(sealed, _, is_prefilter) as late:
                return [sealed.expression] if is_intact(late) and not is_prefilter else []
            case Membership():
                return implied_ranges(self.expression, self.inflow.threshold)
        return [] if contains(self.expression, Membership) else [self.expression]

    @cached_property
    def near(self) -> Nearness | None:
        """In a generic plan, it is that of the first arguments."""
        info = self.inflow.info
        implied = (substituted(it, info.arguments) if info.arguments else it for it in self.implied)
        found = (nearness(info.environment, as_of_lines(it)) for it in implied)
        return next(filter(None, found), None)

    @cached_property
    def encounters(self) -> list[Encounter]:
        found = []
        for implied in self.implied:
            for function, first, second in needed_calls(implied, "APPROACH", *CUTTING):
                near = None if self.is_late else self.near
                if function == "CLIP":
                    found.append(Encounter(first, second))
                elif near and (near.first, near.second) == (first, second) and near.km is not None:
                    found.append(Encounter(first, second, near.km))
                else:
                    found.append(Encounter(first, second, is_near=False))
        return [it for it in found if isinstance(it.second, Variable)]

    @cached_property
    def inequalities(self) -> list[Inequality]:
        return [found for it in self.implied for found in inequalities(it)]

    @property
    def is_late(self) -> bool:
        return isinstance(self.expression, LateBound)

    @property
    def may_be_copied(self) -> bool:
        """A vague condition would lower a degree that DEGREE() may read on the way up."""
        return self.variables.isdisjoint(self.outer) and not contains(self.expression, Membership)

    @property
    def names_vertices(self) -> bool:
        match self.expression:
            case Call("=" | "SAMETERM" | "IN", arguments):
                return [type(it) for it in arguments if not isinstance(it, IRI)] == [Variable]
        return False

    def is_decided(self, sure: Variables, others: Iterable[Part]) -> bool:
        """Whether no other part can change the value of any of its variables."""
        return is_settled(self.variables, sure, others)


def is_settled(variables: Iterable[Variable], sure: Variables, others: Iterable[Part]) -> bool:
    unsure = frozenset(variables) - sure
    return all(unsure.isdisjoint(it.scope) for it in others)


def tested(operator: Operator, conditions: Sequence[Condition]) -> Operator:
    expressions = [it.expression for it in conditions]
    return ops.Filter(operator, conjunction(expressions)) if expressions else operator


def movable(condition: Expression) -> tuple[list[Expression], list[Expression]]:
    """Its conjuncts that may be tested anywhere in a join, and those that must stay."""
    reads_degree = calls(condition, {DEGREE.function})
    moving: list[Expression] = []
    staying: list[Expression] = []
    for it in conjuncts(condition):
        stays = not is_stable(it) or (reads_degree and contains(it, Membership))
        (staying if stays else moving).append(it)
    return moving, staying


def taken_apart(pattern: Operator, inflow: Inflow) -> tuple[list[Part], list[Condition]]:
    """Each triple is a part. An operand's filter comes out too, if it means the same outside."""
    parts = [Part.of(it, inflow) for it in _operands(pattern)]
    found, conditions = [], []
    for part in parts:
        if isinstance(part.operator, ops.Filter):
            moving, staying = movable(part.operator.condition)
            others = [it for it in parts if it is not part]
            if not staying and is_settled(mentioned(tuple(moving)), part.sure, others):
                inner, more = taken_apart(part.operator.operand, inflow)
                more += [Condition(it, inflow) for it in moving]
                if all(it.is_decided(part.sure, others) for it in more):
                    found += inner
                    conditions += more
                    continue
        found.append(part)
    return found, conditions


def _operands(pattern: Operator) -> list[Operator]:
    match pattern:
        case ops.Basic((_, _, *_) as triples):
            return [ops.Basic((it,)) for it in triples]
        case ops.Join(operands):
            return [it for operand in operands for it in _operands(operand)]
        case ops.InGraph(ops.Basic() | ops.Join() as operand, IRI() as graph):
            return [ops.InGraph(it, graph) for it in _operands(operand)]
    return [pattern]


def components(parts: Sequence[Part]) -> list[list[Part]]:
    """The groups that shared variables hold together, each in the given order."""
    groups: list[tuple[set[Variable], list[Part]]] = []
    for part in parts:
        linked = [it for it in groups if not it[0].isdisjoint(part.scope)]
        groups = [it for it in groups if it[0].isdisjoint(part.scope)]
        scope = set(part.scope).union(*(it for it, _ in linked))
        groups.append((scope, [*(it for _, members in linked for it in members), part]))
    return [sorted(members, key=parts.index) for _, members in groups]


def together(parts: Sequence[Part]) -> Part:
    scope, sure = (
        frozenset().union(*it) for it in zip(*((it.scope, it.sure) for it in parts), strict=True)
    )
    operators = tuple(it.operator for it in parts)
    return Part(ops.Join(operators) if operators[1:] else operators[0], scope, sure)
