"""Temporal joins: each row seeks the times whose starts lie in a range.

Neo4j uses a range index for each row only if the bounds are variables that a subquery imports.
"""

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.physical import TemporalJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    TRUE,
    all_of,
    case,
    coalesce,
    infix,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged
from fst_neo4j.compiler.lowering.joining.seeks import Search, seek
from fst_neo4j.compiler.lowering.joining.windows import ENDLESS, Scale, limit_of
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema.reaches import OPEN_REACH
from fst_neo4j.schema.storage import END, GRAPH, REACH, START


def lower_temporal_join(
    context: Context, join: TemporalJoin, block: Block, bindings: Scope
) -> Solutions:
    solutions, source = context.lower(join.left, block, bindings), join.source
    seen = Solutions({**only(bindings, join.correlated), **solutions.scope})
    scale = Scale(source.axis, source.profile.kinds if source.profile else frozenset({Kind.TIME}))

    def limit(block: Block, facet: str, reach: Expression | float = 0) -> Expression:
        return limit_of(Site(context, block, seen), join.window, scale, facet, reach)

    context.builder.narrowed.update([source.variable] if mentioned(join.window) else [])
    latest = limit(block, END)
    has_outliers = source.outliers and not all(it.on_start for it in join.window.earliest)

    def usual(block: Block) -> Search:
        earliest = limit(block, START, ENDLESS if source.reach == OPEN_REACH else source.reach)

        def test(held: Expression) -> Expression:
            is_usual = infix(coalesce(prop(held, REACH), 0), "<=", Parameter("reach", source.reach))
            return all_of(_starts_in(held, earliest, latest), is_usual if has_outliers else TRUE)

        return Search(test, (START,) if source.triple else (GRAPH, START))

    def long(block: Block) -> Search:
        reach = Name("reach")
        block.add(tree.Unwind(Parameter("reaches", list(source.outliers)), reach))
        earliest = limit(
            block, START, case((infix(reach, "=", OPEN_REACH), ENDLESS), default=reach)
        )

        def test(held: Expression) -> Expression:
            return all_of(infix(prop(held, REACH), "=", reach), _starts_in(held, earliest, latest))

        return Search(test, (REACH, START))

    searches = (usual, long) if has_outliers else (usual,)
    return merged(block, solutions, seek(context, join.right, source, searches, block, bindings))


def _starts_in(held: Expression, earliest: Expression, latest: Expression) -> Expression:
    start = prop(held, START)
    return all_of(infix(start, ">=", earliest), infix(start, "<=", latest))
