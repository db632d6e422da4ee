"""Makes a pattern tell which statements each solution rests on, for `why` and for PROBABILITY."""

from dataclasses import replace
from itertools import count
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import paths
from fst_neo4j.compiler.algebra.analysis import (
    VOLATILE_FUNCTIONS,
    contains,
    map_children,
    mentioned,
    rewrite,
    walk,
)
from fst_neo4j.compiler.algebra.blurred import is_fading
from fst_neo4j.compiler.algebra.expressions import DEGREE, Call, Exists, Membership, Variable, trace
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.compiler.translate.path_reader import MOMENT
from fst_neo4j.errors import QueryError


def with_derivations(info: QueryInfo) -> Operator:
    """The query's pattern. It is unchanged unless they are needed."""
    if info.query.logic is Logic.PROBABILITY:
        return _traced(_probable(info))
    if info.why and info.query.form == "CONSTRUCT":
        raise QueryError(
            "`why` explains rows, and the answer to a CONSTRUCT or DESCRIBE has none",
            hint="Ask a SELECT with the same pattern.",
        )
    return _traced(info.query.pattern) if info.why else info.query.pattern


def _traced(pattern: Operator) -> Operator:
    """Numbers the triples and paths as they are written. EXISTS and MINUS add no statements."""
    numbers = count(1)

    def traced(node: Any) -> Any:
        match node:
            case ops.Triple() if not (node.claim and node.crisp):
                return replace(node, statement=trace(next(numbers)))
            case ops.Path():
                return replace(node, path=paths.Traced(node.path, trace(next(numbers))))
            case ops.Minus():
                return replace(node, left=traced(node.left))
        return map_children(node, traced) if isinstance(node, Operator) else node

    result: Operator = traced(pattern)
    return result


def _probable(info: QueryInfo) -> Operator:
    """Of the two forms that `Selection.fuzzy_set` gives."""
    pattern = info.query.pattern
    if info.query.form == "CONSTRUCT":
        raise _refusal("CONSTRUCT or DESCRIBE")
    if info.fades_as_of or any(map(is_fading, walk(pattern))):
        raise _refusal("a comparison of blurred places or times")
    match pattern.operand if isinstance(pattern, ops.Slice) else pattern:
        case ops.OrderBy(ops.Distinct(ops.Project(operand, variables)), keys):
            pass
        case ops.Distinct(ops.Project(ops.OrderBy(operand, keys), variables)):
            pass
        case _:
            raise _refusal("an update")
    if contains(operand, ops.ClaimPattern):
        raise _refusal("an annotation pattern")
    for node in (*walk(operand), *(it for it in walk(keys) if isinstance(it, Exists))):
        if construct := _uncovered(node, info):
            raise _refusal(construct)
    needed = tuple(mentioned((variables, keys)))
    derived = ops.Project(rewrite(operand, _with_every_derivation), needed)
    rows: Operator = ops.OrderBy(ops.Probable(derived, variables), keys)
    if needed != variables:
        rows = ops.Distinct(ops.Project(rows, variables))
    return replace(pattern, operand=rows) if isinstance(pattern, ops.Slice) else rows


def _with_every_derivation(node: Any) -> Any:
    if isinstance(node, ops.Distinct | ops.OrderBy):
        return node.operand
    return replace(node, may_repeat=True) if isinstance(node, ops.Triple) else node


def _uncovered(node: object, info: QueryInfo) -> str | None:
    """The name of a construct under which a row is not simply true if one derivation is."""
    match node:
        case ops.Triple(crisp=True):
            return "a pair with a degree"
        case ops.Triple() if node.subject_degree or node.degree or node.object_degree:
            return "a degree variable"
        case ops.Triple(relation=str()):
            return f"the computed relation <{node.predicate}>"
        case ops.Path() if node.degree:
            return "a degree variable"
        case Call("VERTEX_DEGREE") | Call("OF_ROUTE", (Call("DEGREE"),)):
            return "a degree variable"
        case paths.Repeat():
            return f"a path of unbounded length (p{node.modifier})"
        case Variable(name) if name.startswith(f".{MOMENT}"):
            merge = info.dataset.default
            return "IN ORDER over both ticks and dates" if len(merge.axes) > 1 else None
        case paths.GradedRoute(_, measure):
            return f"a route graded by {measure}"
        case ops.Group(_, keys, aggregates):
            names = ["GROUP BY"] * bool(keys) + [it.function for _, it in aggregates[:1]]
            return " with ".join(names) if keys else f"the aggregate {''.join(names)}"
        case Call("!", (Exists(),)):
            return "NOT EXISTS"
        case Call(function) if function in (*VOLATILE_FUNCTIONS, DEGREE.function):
            return f"{function}() outside the last ORDER BY"
        case ops.InGraph(_, graph) if (merge := info.dataset.default).is_merge:
            is_in_both = set(merge.ids).intersection(info.dataset.under(graph).ids)
            return "GRAPH on a graph that FROM also merges with others" if is_in_both else None
    return _NAMES.get(type(node))


_NAMES: dict[type, str] = {
    ops.LeftJoin: "OPTIONAL",
    ops.Minus: "MINUS",
    ops.Lateral: "LATERAL",
    ops.Quantify: "a quantifier",
    ops.Slice: "LIMIT or OFFSET before the final rows of a SELECT",
    Exists: "EXISTS",
    Membership: "a vague condition (IS)",
}


def _refusal(construct: str) -> QueryError:
    return QueryError(
        f"UNDER PROBABILITY does not cover {construct}",
        hint="It covers a SELECT or ASK with joins, UNION, crisp filters, BIND, VALUES and paths "
        "of bounded length. UNDER PRODUCT covers the whole language, and gives a row the degree "
        "of its best derivation.",
    )
