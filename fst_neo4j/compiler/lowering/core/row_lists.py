"""Solutions as the items of a list, and as rows again."""

from collections.abc import Sequence

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import item, list_of
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.values.constants import Argument, Constant


def carried(solutions: Solutions) -> Scope:
    """The values that differ from row to row."""
    return {
        variable: it
        for variable, it in solutions.scope.items()
        if it.kinds and not isinstance(it, Constant | Argument)
    }


def packed(solutions: Solutions, others: Sequence[Expression] = ()) -> Expression:
    # With a number among them, Neo4j does not take nodes and relationships for mere maps.
    carriers = (it.carrier for it in carried(solutions).values())
    return list_of(solutions.degrees.combined, *carriers, *others)


def unwound(block: Block, rows: Expression, solutions: Solutions) -> tuple[Solutions, Name]:
    """Adds a row for each item of a list of `packed` solutions. Also gives the item."""
    row, values = Name("row"), carried(solutions)
    names = {variable: Name(variable.name) for variable in values}
    block.add(tree.Unwind(rows, row))
    if columns := tuple((item(row, i), name) for i, name in enumerate(names.values(), start=1)):
        block.add(tree.With(columns))
    scope = {variable: values[variable].over(name) for variable, name in names.items()}
    degrees = solutions.degrees.held_in(item(row, 0))
    return Solutions({**solutions.scope, **scope}, degrees), row
