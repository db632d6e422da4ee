"""Expressions: folded if constant, else done in Cypher if that is exact, else in Python."""

from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    LateBound,
    Membership,
    Variable,
)
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    all_of,
    call,
    case,
    infix,
    negation,
    when,
)
from fst_neo4j.compiler.lowering.core import client_steps
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Solutions, chosen, merged, shared
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Native, Value, boolean
from fst_neo4j.compiler.lowering.values.sort_keys import sort_keys
from fst_neo4j.compiler.plan import Evaluated
from fst_neo4j.errors import FstError, LimitError, QueryError
from fst_neo4j.functions import FUNCTIONS
from fst_neo4j.functions.amounts import AS_QUANTITY, BETWEEN_QUANTITIES, common_scales
from fst_neo4j.literals.meanings import EXACT_NUMBERS, STRINGS, Kind
from fst_neo4j.literals.quantity_text import spelled_quantity
from fst_neo4j.model import terms
from fst_neo4j.schema import storage

MEMBERSHIP, LATE_BOUND = "IS", "late bound"
"""The names of the rules for the two kinds of expression that are no calls."""


@dataclass(frozen=True)
class Site:
    """Where an expression stands: at the end of a block, seeing these solutions."""

    context: Context
    block: Block
    solutions: Solutions

    def value(self, expression: Expression) -> Value:
        rules = self.context.compilation.rules
        evaluated = self.context.builder.evaluated
        before = len(evaluated)
        value: Value
        match expression:
            case Variable():
                value = self.solutions.scope.get(expression) or self.context.substituted.get(
                    expression, UNBOUND
                )
            case Call(name, arguments, position):
                try:
                    if name in rules.forms:
                        value = rules.forms[name](self, *arguments)
                    else:
                        value = self.call(name, *map(self.argument, arguments))
                except FstError as error:
                    if isinstance(error, LimitError) or (
                        isinstance(error, QueryError) and error.position
                    ):
                        raise
                    raise QueryError(error.message, hint=error.hint, position=position) from None
            case Exists(pattern):
                inner = self.block.nested()
                outer = {**self.context.substituted, **self.solutions.scope}
                found = replace(self.context, substituted=outer).lower(pattern, inner, outer)
                merged(inner, Solutions(outer), found)
                return replace(boolean(exists(self.context, inner)), optional=False)
            case Membership():
                return rules.forms[MEMBERSHIP](self, expression)
            case LateBound():
                return rules.forms[LATE_BOUND](self, expression)
            case _:
                value = self.context.fixed(expression)
        term = value.term if isinstance(value, Constant) else None
        evaluated.append(Evaluated(expression, value.profile, term, len(evaluated) - before))
        return value

    def argument(self, expression: Expression) -> Value:
        """A value whose facets may be used many times."""
        return shared(self.block, self.value(expression))

    def call(self, name: str, *arguments: Value) -> Value:
        function = FUNCTIONS[name]
        if not function.lenient and not all(argument.kinds for argument in arguments):
            return UNBOUND
        if name in BETWEEN_QUANTITIES and (read := self._with_spelled_quantity(name, *arguments)):
            return read
        return self._evaluated(name, *arguments)

    def quantity_beside(self, text: Value, other: Value) -> Constant | None:
        """A constant text that spells a quantity is one when it stands beside one."""
        if self.context.environment.strict or Kind.QUANTITY not in other.kinds:
            return None
        quantity = spelled_quantity(text.term) if isinstance(text, Constant) else None
        return self.context.constant(quantity) if quantity else None

    def _with_spelled_quantity(self, name: str, left: Value, right: Value) -> Value | None:
        if quantity := self.quantity_beside(right, left):
            other, read = left, self._evaluated(name, left, quantity)
        elif quantity := self.quantity_beside(left, right):
            other, read = right, self._evaluated(name, quantity, right)
        else:
            return None
        if other.kinds == {Kind.QUANTITY}:
            return read
        as_text = shared(self.block, self._evaluated(name, left, right))
        return chosen([(other.is_kind(Kind.QUANTITY), shared(self.block, read)), (TRUE, as_text)])

    def _evaluated(self, name: str, *arguments: Value) -> Value:
        function = FUNCTIONS[name]
        if function.implementation and all(isinstance(it, Constant) for it in arguments):
            constants = [it.term for it in arguments if isinstance(it, Constant)]
            result = function.evaluate(constants, self.context.environment)
            return UNBOUND if result is None else self.context.constant(result)
        native = self.context.compilation.rules.native.get(name)
        if native and (in_cypher := native(self, *arguments)):
            return in_cypher
        return client_steps.computed(self.context, self.block, function, arguments)

    def sort_keys(self, value: Value) -> list[tree.Expression]:
        """Numbers that remember units of one dimension sort as they compare."""
        if not value.profile.remembers or isinstance(value, Constant):
            return sort_keys(value)
        scales = client_steps.add_step(
            self.context,
            self.block,
            [value.facet(storage.UNIT)],
            lambda rows, _: common_scales(unit for (unit,) in rows if unit),
            "Finds one unit for the numbers that remember theirs, to sort them by",
        )
        return sort_keys(value, scales)

    def with_unit(self, value: Value) -> Value:
        """A quantity in the place of a number that remembers a unit."""
        return self.call(AS_QUANTITY, value) if value.profile.remembers else value

    def truth(self, expression: Expression) -> tree.Expression:
        return self.truth_of(self.value(expression))

    def truth_of(self, value: Value) -> tree.Expression:
        """The effective boolean value. Cypher's logic treats null as SPARQL's treats errors."""
        if isinstance(value, Native) and Kind.BOOLEAN in value.kinds:
            return value.carrier
        if isinstance(value, Constant):
            folded = FUNCTIONS["EBV"].evaluate([value.term], self.context.environment)
            return NULL if folded is None else TRUE if folded == terms.TRUE else FALSE
        value = shared(self.block, value)
        number = value.facet(storage.VALUE)
        is_nonzero = infix(number, "<>", 0)
        if value.facet(storage.EXCESS) != NULL:
            is_nonzero = tree.Infix(
                "OR", (is_nonzero, tree.Postfix(value.facet(storage.EXCESS), "IS NOT NULL"))
            )
        return case(
            (value.is_kind(Kind.BOOLEAN), number),
            (value.is_kind(*EXACT_NUMBERS), is_nonzero),
            (
                value.is_kind(Kind.FLOAT, Kind.DOUBLE),
                all_of(is_nonzero, negation(call("isNaN", number))),
            ),
            (value.is_kind(*STRINGS), infix(value.text, "<>", "")),
            (value.is_kind(Kind.INVALID), when(value.bound, FALSE)),
        )


def exists(context: Context, block: Block) -> tree.Expression:
    """Whether a nested block has a row."""
    if not block.clauses:
        return TRUE
    is_open_ended = isinstance(block.clauses[-1], tree.Match)
    closing = () if is_open_ended else (tree.Return(((TRUE, tree.Name("found")),)),)
    found = tree.Subquery("EXISTS", (*block.clauses, *closing))
    if block.parent and context.builder.steps:
        # In a WHERE, Neo4j may try it before other conditions, on rows that its steps never saw.
        return block.parent.column(found, "found")
    return found
