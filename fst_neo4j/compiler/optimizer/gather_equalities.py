"""Writes `?x = a || ?x = b` as `?x IN (a, b)`, which becomes one look-up however long it is."""

from typing import Any

from fst_neo4j.compiler.algebra.analysis import rewrite
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.terms import IRI, Literal


def gather_equalities(pattern: Operator, _: QueryInfo) -> Operator:
    return rewrite(pattern, _gathered)


def _gathered(node: Any) -> Any:
    if not (isinstance(node, Call) and node.function == "||"):
        return node
    candidates: dict[Variable, list[Expression]] = {}
    others: list[Expression] = []
    for operand in node.arguments:
        match operand:
            case Call("=", (Variable() as variable, IRI() | Literal() as constant)):
                candidates.setdefault(variable, []).append(constant)
            case _:
                others.append(operand)
    tests = [Call("IN", (it, *terms), node.position) for it, terms in candidates.items()] + others
    return Call("||", tuple(tests), node.position) if tests[1:] else tests[0]
