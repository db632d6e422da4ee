"""The variables and degree of a block's rows, and how they meet, merge and leave a subquery."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import or_

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    any_of,
    case,
    coalesce,
    infix,
    is_small,
    list_of,
    negation,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.factors import Factors
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import TimeOf
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Native, Record, Sent, Value
from fst_neo4j.compiler.lowering.values.time_values import Span
from fst_neo4j.schema.storage import END, START

Scope = Mapping[Variable, Value]


@dataclass(frozen=True)
class Solutions:
    scope: Scope = field(default_factory=dict)
    degrees: Factors = Factors()  # noqa: RUF009
    """A plain query has none."""
    order: tuple[tuple[Expression, bool], ...] = ()
    """The keys that the rows were last sorted by."""
    seed: Expression | None = None
    """A text that is unique to each row, once BNODE needs one."""

    @property
    def degree(self) -> Expression:
        return self.degrees.degree

    def __getitem__(self, variable: Variable) -> Value:
        return self.scope.get(variable, UNBOUND)


def same_term(left: Value, right: Value) -> Expression:
    """For two bound values."""
    if left is right:
        return TRUE
    if not left.kinds & right.kinds:
        return FALSE
    if isinstance(left, Constant) and isinstance(right, Constant):
        return TRUE if left.term == right.term else FALSE
    mine, its = term_keys(left, right)
    return infix(mine, "=", its)


def term_keys(left: Value, right: Value) -> tuple[Expression, Expression]:
    """For each of two bound values, something that is equal exactly if their terms are."""
    if isinstance(left, Record) and isinstance(right, Record):
        comparable = left.home is not None and left.home is right.home
    else:
        comparable = left.form == right.form and not isinstance(left, Record)
    if comparable:
        return left.distinct_key, right.distinct_key
    if isinstance(left, Span | TimeOf) and isinstance(right, Span | TimeOf):
        # Both have the canonical text, which costs far more to make than their ends.
        mine, its = (list_of(it.facet(START), it.facet(END)) for it in (left, right))
        return mine, its
    return left.identity, right.identity


def compatible(left: Value, right: Value) -> Expression:
    """Unbound joins with anything."""
    return any_of(negation(left.bound), negation(right.bound), same_term(left, right))


def merged(block: Block, left: Solutions, right: Solutions) -> Solutions:
    """The join of two sets of columns that stand in the same rows."""
    scope = dict(left.scope)
    for variable, value in right.scope.items():
        scope[variable] = unified(block, scope[variable], value) if variable in scope else value
    return Solutions(scope, left.degrees + right.degrees)


def unified(block: Block, left: Value, right: Value) -> Value:
    """Keep the rows where the two agree, and give the one that is bound."""
    block.where(compatible(left, right))
    for candidate in sorted((left, right), key=lambda it: not (isinstance(it, Record) and it.home)):
        if not candidate.optional or left is right:
            return candidate
    return shared(block, first_bound([left, right]))


def shared(block: Block, value: Value, hint: str = "value") -> Value:
    """The value in a column of its own, if that saves writing a large expression many times."""
    is_computed_record = isinstance(value, Record) and not isinstance(value.carrier, Name)
    if isinstance(value, Constant) or (is_small(value.carrier) and not is_computed_record):
        return value
    return value.over(block.column(value.carrier, hint))


def in_one_form(values: Sequence[Value]) -> tuple[list[Expression], Value]:
    """Carriers that can share a column, and the value to put `over` that column."""
    formed = [it.as_native() or it if isinstance(it, Constant) else it for it in values]
    if len({it.form for it in formed if it.kinds}) > 1 or any(
        isinstance(it, Constant) for it in formed
    ):
        formed = [it.as_record() if it.kinds else it for it in values]
    present = [it for it in formed if it.kinds]
    if not present:
        return [NULL] * len(values), UNBOUND
    model = replace(
        present[0],
        profile=reduce(or_, (it.profile for it in present)),
        optional=any(it.optional for it in values),
    )
    if isinstance(model, Record) and any(
        getattr(it, "home", None) is not model.home for it in present
    ):
        model = replace(model, home=None)
    if isinstance(model, TimeOf):
        model = replace(model, reach=max(it.reach for it in present if isinstance(it, TimeOf)))
    return [it.carrier if it.kinds else NULL for it in formed], model


def chosen(branches: Sequence[tuple[Expression, Value]]) -> Value:
    """The value of the first branch whose condition is true, else unbound."""
    branches = [it for it in branches if it[0] not in (FALSE, NULL)]
    if branches and branches[0][0] == TRUE:
        return branches[0][1]
    carriers, model = in_one_form([value for _, value in branches])
    is_total = any(condition == TRUE for condition, _ in branches)
    carrier = case(*((test, it) for (test, _), it in zip(branches, carriers, strict=True)))
    return (
        replace(model, carrier=carrier, optional=model.optional or not is_total)
        if model.kinds
        else model
    )


def first_bound(values: Sequence[Value]) -> Value:
    reached = next((i + 1 for i, value in enumerate(values) if not value.optional), len(values))
    values = [value for value in values[:reached] if value.kinds]
    if len(values) <= 1:
        return values[0] if values else UNBOUND
    carriers, model = in_one_form(values)
    if isinstance(model, Native | Record | Sent):
        return replace(model, carrier=coalesce(*carriers), optional=values[-1].optional)
    return replace(chosen([(value.bound, value) for value in values]), optional=values[-1].optional)


def called(
    block: Block,
    branches: Sequence[tuple[Block, Solutions]],
    outer: Scope,
    *,
    optional: bool = False,
) -> Solutions:
    """Run nested blocks as one subquery, a `UNION ALL` if they are several, and take its columns.

    A value of `outer` that every branch passes on needs no column.
    """
    scope: dict[Variable, Value] = {}
    columns: list[tuple[list[Expression], Name]] = []
    for variable in dict.fromkeys(it for _, solutions in branches for it in solutions.scope):
        values = [solutions[variable] for _, solutions in branches]
        first = values[0]
        is_fixed = first is outer.get(variable) or (isinstance(first, Constant) and not optional)
        if (is_fixed or not first.kinds) and all(value is first for value in values):
            scope[variable] = first
            continue
        carriers, model = in_one_form(values)
        columns.append((carriers, Name(variable.name)))
        scope[variable] = replace(
            model, carrier=columns[-1][1], optional=model.optional or optional
        )

    degrees = Factors()
    if graded := [solutions.degrees for _, solutions in branches if solutions.degrees]:
        columns.append(([it.degrees.combined for _, it in branches], name := Name("degree")))
        weakest = min(graded, key=lambda it: it.least)
        degrees = weakest.held_in(coalesce(name, 1.0) if optional else name)
    columns = columns or [([TRUE] * len(branches), Name("matched"))]
    bodies = tuple(
        (*inner.clauses, tree.Return(tuple((carriers[i], name) for carriers, name in columns)))
        for i, (inner, _) in enumerate(branches)
    )
    block.add(tree.CallSubquery(bodies, optional))
    return Solutions(scope, degrees)
