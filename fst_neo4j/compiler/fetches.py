"""A statement whose rows go to Python, in the forms that it is shown and run in."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, list_of, plus, prop
from fst_neo4j.compiler.cypher.printer import Statement, print_statement
from fst_neo4j.compiler.cypher.tree import Clause, Column, Name, Parameter
from fst_neo4j.compiler.optimizer.avoid_vertex_scans import avoid_vertex_scans

ROWS_PER_CHUNK = 5_000
PACKED = "given"
"""The one parameter of a statement that is run: a map of the others. Neo4j plans a statement anew
for each type and size class of its parameters, but does not look into a map."""

_LITERAL_OR_PARAMETER = re.compile(r"'(?:[^'\\]|\\.)*'|\$(\w+)")


class DatasetName:
    """Stands for the dataset's name among a statement's parameters."""


@dataclass(frozen=True, eq=False)
class Fetch:
    clauses: tuple[Clause, ...]
    columns: tuple[Column, ...]

    @cached_property
    def plain(self) -> Statement:
        """A record for each row."""
        names = (name for _, name in self.columns)
        return print_statement((*self.clauses, tree.Return(self.columns)), names)

    @cached_property
    def chunked(self) -> Statement:
        """Records of [catalog version, rows], at least one. The driver is slow per record.

        The version is read after the rows, so it shows whether the plan was right for them.
        """
        rows, first, dataset, version = (
            Name("rows"),
            Name("first"),
            Name("dataset"),
            Name("version"),
        )
        catalog = tree.Node(dataset, "FstDataset", (("name", Parameter("dataset", DatasetName)),))
        stored = (tree.Match((catalog,)), tree.Return(((prop(dataset, "version"), Name("it")),)))
        collected = call("collect", list_of(*(value for value, _ in self.columns)))
        statement = print_statement(
            (
                *avoid_vertex_scans(self.clauses),
                tree.With(((collected, rows),), keep_all=False),
                tree.With(((call("head", tree.Subquery("COLLECT", stored)), version),)),
                tree.Unwind(call("range", 0, call("size", rows), ROWS_PER_CHUNK), first),
                tree.Return(
                    (
                        (version, version),
                        (tree.Item(rows, first, plus(first, ROWS_PER_CHUNK)), Name("chunk")),
                    )
                ),
            )
        )
        return packed(statement)

    def with_values(self, change: Callable[[Parameter], Any]) -> "Fetch":
        """The same text, which is not printed again, with each parameter's value changed."""
        return _Refilled(self.clauses, self.columns, self, change)


@dataclass(frozen=True, eq=False)
class _Refilled(Fetch):
    original: Fetch
    change: Callable[[Parameter], Any]

    @cached_property
    def plain(self) -> Statement:
        return self._changed(self.original.plain)

    @cached_property
    def chunked(self) -> Statement:
        return self._changed(self.original.chunked)

    def _changed(self, statement: Statement) -> Statement:
        values = {name: self.change(it) for name, it in statement.origins.items()}
        return Statement(statement.text, values)


def packed(statement: Statement) -> Statement:
    """With a text that reads its parameters from the map `PACKED`."""
    text = _LITERAL_OR_PARAMETER.sub(
        lambda found: f"${PACKED}.{found[1]}" if found[1] else found[0], statement.text
    )
    return replace(statement, text=text)
