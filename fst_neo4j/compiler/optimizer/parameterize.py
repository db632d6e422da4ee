"""Readies a query with parameters for a generic plan, or finds that it can have none.

A parameter may stand in two places. An IRI at the end of a triple pattern reaches the plan only as
a key to look up. A literal in a condition is sealed in with that condition, which is bound late.
"""

from collections import Counter
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    calls,
    contains,
    is_stable,
    late_bound,
    rewrite,
    walk,
)
from fst_neo4j.compiler.algebra.expressions import (
    Expression,
    LateBound,
    Membership,
    Parameter,
    Variable,
    conjunction,
    conjuncts,
)
from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.plan import NotGeneric
from fst_neo4j.functions.space.relations import DISTANCES


def parameterize(query: Query) -> Query:
    """Raises NotGeneric where the plan could depend on what a parameter stands for."""
    uses = Counter(it for it in walk(query) if isinstance(it, Variable))

    def prepared(node: Any) -> Any:
        match node:
            case ops.Filter(_, condition) | ops.LeftJoin(_, _, condition) if condition is not None:
                return replace(node, condition=_bound_late(condition))
            case ops.Values(variables, (row,)):
                # A value in `params` is also bound to its variable, in case that is selected.
                cells = zip(variables, row, strict=True)
                kept = (None if parameters_in(it) and uses[name] == 1 else it for name, it in cells)
                return ops.Values(variables, (tuple(kept),))
        return node

    query = replace(query, pattern=rewrite(query.pattern, prepared))
    triples = (it for it in walk(query.pattern) if isinstance(it, ops.Triple))
    at_ends = parameters_in(tuple((it.subject, it.object) for it in triples))
    if len(at_ends) < len(parameters_in(query)) or any(it.datatype for it in at_ends):
        raise NotGeneric
    return query


def parameters_in(node: object) -> list[Parameter]:
    """Once for each place in which it stands."""
    return [it for it in walk(node) if isinstance(it, Parameter)]


def _bound_late(condition: Expression) -> Expression:
    parts = conjuncts(condition)
    for index, part in enumerate(parts):
        if (parameters := parameters_in(part)) and all(it.datatype for it in parameters):
            if not is_stable(part) or contains(part, Membership) or calls(part, {"NOW"}):
                raise NotGeneric
            parts[index] = late_bound(part)
    return conjunction(parts)


def with_prefilters(query: Query) -> Query:
    """Puts a test of boxes before the late-bound conditions that have a distance.

    Blurs must have been expanded, since they reach beyond the boxes of their sharp shapes.
    """

    def led(node: Any) -> Any:
        match node:
            case ops.Filter(_, condition) | ops.LeftJoin(_, _, condition) if condition is not None:
                parts = conjuncts(condition)
                prefilters = [
                    replace(it, is_prefilter=True)
                    for it in parts
                    if isinstance(it, LateBound) and calls(it.condition.expression, DISTANCES)
                ]
                return replace(node, condition=conjunction(prefilters + parts))
        return node

    return replace(query, pattern=rewrite(query.pattern, led))
