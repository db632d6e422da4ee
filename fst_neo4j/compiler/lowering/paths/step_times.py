"""The times of a path's steps, as numbers that Python can put in order without parsing them."""

from fst_neo4j.algorithms.automata import Span
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, case, coalesce, infix, prop, when
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.values.time_values import epoch_seconds
from fst_neo4j.errors import QueryError
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema.storage import END, OPEN_TICK, REMOTE_YEAR, START


def check_one_axis(context: Context) -> None:
    if context.graph.is_merge and len(context.graph.axes) > 1:
        raise QueryError(
            "IN ORDER cannot put ticks and dates in one order, and FROM merges graphs with both",
            hint="Leave out the graphs of one kind, or ask each graph on its own with GRAPH.",
        )


def span_columns(context: Context, statement: Name) -> list[Expression]:
    """The seconds or ticks of the starts, their microseconds, and the same of the ends.

    In one number, a remote year would overflow. With no time, a statement spans all others.
    """
    columns = []
    for name, always in ((START, -OPEN_TICK), (END, OPEN_TICK)):
        instant = prop(statement, name)
        is_closed = infix(call("abs", prop(instant, "year")), "<", REMOTE_YEAR)
        whole, rest = when(is_closed, epoch_seconds(instant)), prop(instant, "microsecond")
        parts: list[Expression] = [whole, rest]
        if DATES not in context.graph.axes:
            parts = [instant, tree.Constant(0)]
        elif TICKS in context.graph.axes:
            is_tick = tree.Postfix(instant, "IS :: INTEGER")
            parts = [case((is_tick, instant), default=whole), case((is_tick, 0), default=rest)]
        columns += [coalesce(parts[0], always), coalesce(parts[1], 0)]
    return [call("collect", it) for it in columns]


def read_spans(*columns: list[int]) -> list[Span]:
    return [
        (start * SECOND + early, end * SECOND + late)
        for start, early, end, late in zip(*columns, strict=True)
    ]
