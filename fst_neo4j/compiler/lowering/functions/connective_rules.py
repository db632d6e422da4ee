"""FSA-SPARQL's formulas, in Cypher's floats."""

from functools import partial

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, call, case, expression, force_retry, infix, when
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.fuzzy import as_written
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.number_values import degree, rounded
from fst_neo4j.functions.connectives import CONNECTIVES, check_degree
from fst_neo4j.literals.meanings import NUMBERS, Kind
from fst_neo4j.schema import storage


class _Cypher:
    def constant(self, number: int) -> Expression:
        return expression(float(number))

    def infix(self, x: Expression, sign: str, y: Expression) -> Expression:
        may_fail = sign == "/" and not isinstance(y, tree.Constant)
        return when(infix(y, "<>", 0), infix(x, sign, y)) if may_fail else infix(x, sign, y)

    def root(self, x: Expression) -> Expression:
        return call("sqrt", x)

    def if_at_most(
        self, x: Expression, y: Expression, then: Expression, otherwise: Expression
    ) -> Expression:
        return case((infix(x, "<=", y), then), default=otherwise)


def _connective(iri: str, site: Site, *arguments: Value) -> Value | None:
    connective = CONNECTIVES[iri]
    has_units = all(Kind.QUANTITY in it.kinds or it.profile.remembers for it in arguments)
    has_units = has_units and any(Kind.QUANTITY in it.kinds for it in arguments)
    if has_units and not all(argument.kinds == {Kind.QUANTITY} for argument in arguments):
        return None
    if connective.takes_degrees and site.context.compilation.safe_mode:
        return None
    numbers = [
        site.block.column(it.facet(storage.VALUE) if has_units else as_written(it), "x")
        for it in arguments
    ]
    # NaN is not equal to itself.
    usable = [infix(number, "=", number) for number in numbers]
    if has_units:
        dimensions = [argument.facet(storage.DIMENSION) for argument in arguments]
        usable += [infix(dimensions[0], "=", it) for it in dimensions[1:]]
    result = rounded(connective.written(_Cypher(), numbers))
    if connective.takes_degrees:
        for argument in arguments:
            if isinstance(argument, Constant) and argument.kinds <= NUMBERS:
                check_degree(iri, argument.record[storage.VALUE])
        # In safe mode Python evaluates it, and says which value is out of range.
        in_range = all_of(*(all_of(infix(it, ">=", 0), infix(it, "<=", 1)) for it in numbers))
        result = case((in_range, result), default=force_retry(numbers[0]))
    return degree(site.block.column(when(all_of(*usable), result), "degree"), optional=True)


RULES = Rules(native={iri: partial(_connective, iri) for iri in CONNECTIVES})
