"""A Cypher statement whose rows go to Python, in the forms that it is shown and run in."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, infix, list_of, plus, prop, when
from fst_neo4j.compiler.cypher.printer import Mention, Printed, print_statement
from fst_neo4j.compiler.cypher.tree import Clause, Column, Expression, Name, Parameter
from fst_neo4j.schema import storage

ROWS_PER_CHUNK = 5_000
PACKED = "given"
"""The one parameter of a statement that is run: a map of the others. Neo4j plans a statement anew
for each type and size class of its parameters, but does not look into a map."""


@dataclass(frozen=True, slots=True)
class DatasetName:
    """As a parameter's value, it stands for the name of the dataset that is asked."""


@dataclass(frozen=True, slots=True)
class StepResult:
    """As a parameter's value, it stands for the result of a client step, counted from 0."""

    index: int


class Appendix(NamedTuple):
    """A subquery on the list of all `rows`, which returns one `column`."""

    rows: Name
    clauses: tuple[Clause, ...]
    column: Name
    read: Callable[[Any], Any]


@dataclass(frozen=True, eq=False)
class Fetch:
    """Each text is printed when it is first asked for, since most plans need only one."""

    clauses: tuple[Clause, ...]
    columns: tuple[Column, ...]
    tuned: tuple[Clause, ...] | None = None
    """The same clauses, once the optimizer has fitted them to Neo4j's planner."""
    most_rows: float = math.inf
    appendix: Appendix | None = None

    def readable(self, mention: Mention) -> Printed:
        """A record for each row, as a person would write it."""
        names = (name for _, name in self.columns)
        return print_statement((*self.clauses, tree.Return(self.columns)), names, mention)

    @cached_property
    def streamed(self) -> Printed:
        """A record for each row, for an answer that Neo4j cannot hold all at once."""
        return self.readable(_from_the_map)

    @cached_property
    def chunked(self) -> Printed:
        """Records of [tick, catalog version, rows], at least one. The driver is slow per record.

        The first two are read after the rows, so they show whether a commit came between.
        The first record ends with any appendix.
        """
        rows, first, dataset, clock = map(Name, ("rows", "first", "dataset", "clock"))
        rows = self.appendix.rows if self.appendix else rows
        name = Parameter("dataset", DatasetName())
        nodes = (
            tree.Node(dataset, storage.DATASET_LABEL, ((storage.NAME, name),)),
            tree.Node(clock, storage.CLOCK_LABEL, ((storage.DATASET, name),)),
        )
        state = (
            (prop(clock, storage.TICK), Name("tick")),
            (prop(dataset, storage.VERSION), Name("version")),
        )
        collected = call("collect", list_of(*(value for value, _ in self.columns)))
        chunk: Expression = rows
        chunking: tuple[Clause, ...] = ()
        # Each clause takes Neo4j some milliseconds to plan.
        if self.most_rows > ROWS_PER_CHUNK:
            chunk = tree.Item(rows, first, plus(first, ROWS_PER_CHUNK))
            chunking = (tree.Unwind(call("range", 0, call("size", rows), ROWS_PER_CHUNK), first),)
        appended: tuple[Clause, ...] = ()
        last: tuple[Column, ...] = ()
        if self.appendix:
            appended, column = (tree.CallSubquery((self.appendix.clauses,)),), self.appendix.column
            last = ((when(infix(first, "=", 0), column) if chunking else column, Name("appendix")),)
        clauses = (
            *(self.tuned or self.clauses),
            tree.With(((collected, rows),), keep_all=False),
            *appended,
            *(tree.Match((node,), optional=True) for node in nodes),
            *chunking,
            tree.Return((*state, (chunk, Name("chunk")), *last)),
        )
        return print_statement(clauses, mention=_from_the_map)


def _from_the_map(name: str, _: Parameter) -> str:
    return f"${PACKED}.{name}"
