"""A LATERAL whose candidates are matched once into a list, which each left row then ranks."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.physical import Candidates, RankingJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, infix, item, list_of
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called
from fst_neo4j.compiler.lowering.operators.joins import for_each_row
from fst_neo4j.compiler.lowering.space.place_arguments import keep_place, place_holder
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.literals.meanings import RESOURCES


def lower_ranking_join(
    context: Context, join: RankingJoin, block: Block, bindings: Scope
) -> Solutions:
    # The lists live in a subquery of their own, or a later sort would count them for each row.
    inner, rows = block.nested(), Name("rows")
    left = context.lower(join.left, inner, bindings)
    inner.add(tree.With(((_collected(left), rows),), keep_all=False))
    inner.where(infix(call("size", rows), ">", 0))

    parts = list(walk(join.right))
    candidates = next(it for it in parts if isinstance(it, Candidates))
    projection = next(it for it in parts if isinstance(it, ops.Project))
    inside = replace(context, substituted=only(context.substituted, projection.variables))
    if join.graph:
        graphs = context.info.dataset.under(join.graph).entries
        inside = inside.inside(context.builder.active(graphs))
    listing = replace(context, candidates=_listed(inside, candidates, inner))
    left, _ = _unwound(inner, rows, left)
    return called(block, [(inner, for_each_row(listing, left, join.right, inner, {}))], {})


def lower_candidates(context: Context, _: Candidates, block: Block, __: Scope) -> Solutions:
    assert context.candidates
    return context.candidates(block)


def _listed(context: Context, candidates: Candidates, block: Block) -> Callable[[Block], Solutions]:
    """Adds the list to the block, and gives a function that makes rows of it again."""
    scan, listed, graph = block.nested(), Name("candidates"), context.graph
    found = context.lower(candidates.operand, scan)
    placed = [it for it in candidates.measured if found[it].kinds & RESOURCES]
    holders = [place_holder(scan, graph, found[it]) for it in placed]
    gathered = tree.Return(((_collected(found, holders), listed),))
    block.add(tree.CallSubquery(((*scan.clauses, gathered),)))

    def each(block: Block) -> Solutions:
        solutions, row = _unwound(block, listed, found)
        for index, variable in enumerate(placed, start=-len(placed)):
            keep_place(block, graph, solutions[variable], item(row, index))
        return solutions

    return each


def _carried(solutions: Solutions) -> Scope:
    return {
        variable: it
        for variable, it in solutions.scope.items()
        if it.kinds and not isinstance(it, Constant)
    }


def _collected(solutions: Solutions, others: Sequence[Expression] = ()) -> Expression:
    # With a number among them, Neo4j does not take nodes and relationships for mere maps.
    carriers = (it.carrier for it in _carried(solutions).values())
    return call("collect", list_of(solutions.degree, *carriers, *others))


def _unwound(block: Block, rows: Name, solutions: Solutions) -> tuple[Solutions, Name]:
    row, carried = Name("row"), _carried(solutions)
    names = {variable: Name(variable.name) for variable in carried}
    block.add(tree.Unwind(rows, row))
    if columns := tuple((item(row, i), name) for i, name in enumerate(names.values(), start=1)):
        block.add(tree.With(columns))
    scope = {variable: carried[variable].over(name) for variable, name in names.items()}
    degrees = (item(row, 0),) if solutions.degrees else ()
    return Solutions({**solutions.scope, **scope}, degrees), row
