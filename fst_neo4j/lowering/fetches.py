"""A statement whose rows go to Python, in the forms that it is shown and run in."""

from dataclasses import dataclass
from functools import cached_property

from fst_neo4j.emit import tree
from fst_neo4j.emit.build import call, list_of, plus, prop
from fst_neo4j.emit.printer import Statement, print_statement
from fst_neo4j.emit.tree import Clause, Column, Name, Parameter

ROWS_PER_CHUNK = 5_000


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
        return print_statement(
            (
                *self.clauses,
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
