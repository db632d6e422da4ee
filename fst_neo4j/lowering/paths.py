from fst_neo4j.algebra import operators as ops
from fst_neo4j.errors import QueryError
from fst_neo4j.lowering.blocks import Block
from fst_neo4j.lowering.context import Context
from fst_neo4j.lowering.solutions import Scope, Solutions


def lower_path(context: Context, operator: ops.Path, block: Block, hints: Scope) -> Solutions:
    raise QueryError("this construct is not built yet")
