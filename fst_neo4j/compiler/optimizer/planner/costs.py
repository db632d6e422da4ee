"""What Neo4j's work costs, in units of reading one statement. That takes about a microsecond."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow

ROW = 0.5
"""Handing a row on, and testing it."""
EXPANSION = 2.0
"""Neo4j goes through all of a vertex's relationships for those of one type, up to fifty."""
SUBQUERY = 3.0
RANGE_SEEK, POINT_SEEK = 5.0, 12.0
MERGED_PLACE = 30.0
"""In a merge of graphs, finding the vertex that has a term's place."""
FEW_GRAPHS = 8
"""Seeking a term in so many graphs costs about as much as in one."""
PATH_STEP = 4.0
HASHED_ROW, SORTED_ROW, LISTED_PAIR = 3.0, 10.0, 1.0
CIRCLES = 2
"""How many a search for the nearest few has to try."""
SETUP = 500.0
"""What an operator must save to be worth its longer Cypher, which Neo4j has to plan."""
DOUBT = 3
"""A sub-select runs for each row only if that looks so many times cheaper than running it once."""
MOST_HASHED = 5_000_000
"""Both sides of a hash join lie in Neo4j's heap."""


class Planned(NamedTuple):
    operator: Operator
    cost: float
    """For each incoming row."""


Planner: TypeAlias = Callable[[Operator, Inflow], Planned]
