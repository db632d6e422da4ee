"""Selection, projection and joins: the operations that match a pattern."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, cast

from fst_neo4j.api.matches import Matches, subgraphs
from fst_neo4j.api.scope import Scope
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.algebra.operators import InGraph, Operator
from fst_neo4j.compiler.pipeline import Plan, plan_query
from fst_neo4j.compiler.syntax.pattern_text import PatternText
from fst_neo4j.compiler.translate.subgraph_patterns import joined, translate_pattern
from fst_neo4j.engine.execution import run_query
from fst_neo4j.engine.notes import notes_on
from fst_neo4j.engine.subgraphs import MatchReader, Side
from fst_neo4j.errors import DataError, LimitError, QueryError, quoted
from fst_neo4j.graph_ops.building import combined
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.store.connection import Deadline
from fst_neo4j.store.write.ingest import add_all

if TYPE_CHECKING:
    from fst_neo4j.api.graph import Graph

# GRAPH cannot name the default graph, so the operands get these names while they are compiled.
_OPERANDS = {"left": IRI("urn:fst:operand:left"), "right": IRI("urn:fst:operand:right")}


class Matching(Scope):
    """A pattern is the inside of a WHERE group, after any PREFIX and DEFINE lines.

    Different variables take different vertices. `threshold` is the lowest degree that counts, and
    `timeout` is in seconds.
    """

    def select(
        self, pattern: str, threshold: float = 0, *, timeout: float | None = None
    ) -> Matches:
        """The subgraphs that match, each with its degree, best first."""
        return self._match([(self._name, PatternText(pattern))], threshold, timeout)

    def project(
        self,
        pattern: str,
        keep: Iterable[str],
        threshold: float = 0,
        *,
        timeout: float | None = None,
    ) -> Matches:
        """The matches, cut down to the variables in `keep` and the statements between them."""
        names = keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
        kept = list(dict.fromkeys(Variable(str(it).lstrip("?$")) for it in names))
        return self._match([(self._name, PatternText(pattern))], threshold, timeout, keep=kept)

    def join(
        self,
        other: "Graph | str | None",
        left_pattern: str,
        right_pattern: str,
        threshold: float = 0,
        *,
        timeout: float | None = None,
    ) -> Matches:
        """Pairs of a match here and one in `other`, with the lower degree.

        A variable of both patterns has the same term in both, and the same place or none.
        """
        return self._match(self._operands(other, left_pattern, right_pattern), threshold, timeout)

    def left_join(
        self,
        other: "Graph | str | None",
        left_pattern: str,
        right_pattern: str,
        threshold: float = 0,
        *,
        timeout: float | None = None,
    ) -> Matches:
        """The pairs of `join`, and the matches here that are in no pair."""
        operands = self._operands(other, left_pattern, right_pattern)
        return self._match(operands, threshold, timeout, keep_unpaired=True)

    def _operands(
        self, other: object, left: str, right: str
    ) -> list[tuple[IRI | None, PatternText]]:
        return [
            (self._name, PatternText(left, "the left pattern")),
            (cast("Graph", self)._name_of(other), PatternText(right, "the right pattern")),
        ]

    def _match(
        self,
        operands: list[tuple[IRI | None, PatternText]],
        threshold: float,
        timeout: float | None,
        *,
        keep: list[Variable] | None = None,
        keep_unpaired: bool = False,
    ) -> Matches:
        alpha, readers = as_degree(threshold), []

        def compiler(catalog: Catalog, safe_mode: bool) -> Plan:
            readers.append(_compiled(operands, catalog, safe_mode, alpha, keep_unpaired))
            if keep is not None:
                _check_kept(keep, readers[-1].sides[0].pattern.variables)
            return readers[-1].plan

        try:
            plan, rows = run_query(self._dataset, compiler, Deadline(timeout))
        except RecursionError:
            raise LimitError("the pattern is nested too deeply", hint="Split it.") from None
        reader = readers[-1]
        reader.read_vertices(rows)
        named = keep or dict.fromkeys(it for side in reader.sides for it in side.pattern.variables)
        crs = min((side.graph.crs for side in reader.sides if side.graph.crs), default=None)
        return Matches(
            subgraphs(reader, keep),
            [it.name for it in named],
            cache(partial(notes_on, plan, self._dataset)),
            partial(self._save_matches, crs),
        )

    def _save_matches(
        self, crs: str | None, contents: Iterable[Assertion | Vertex], into: object, replacing: bool
    ) -> "Graph":
        graph = cast("Graph", self)
        name = graph._name_of(into)
        with self._dataset.writing() as write:
            target = write.graph(name)
            if not replacing:
                if write.read("read/any", graph=target.id):
                    raise DataError(
                        f"{graph_label(name)} already holds data",
                        hint="Choose another graph, or overwrite it with replace=True (--replace).",
                    )
                target.holding(crs=crs)
            write.record(replace(target, crs=crs or target.crs))
            add_all(write, ((name, it) for it in contents), replacing=[name])
        return type(graph)(self._dataset, name)


def _compiled(
    operands: list[tuple[IRI | None, PatternText]],
    catalog: Catalog,
    safe_mode: bool,
    threshold: float,
    keep_unpaired: bool,
) -> MatchReader:
    sides: dict[IRI, Side] = {}
    for (role, alias), (name, text) in zip(_OPERANDS.items(), operands, strict=False):
        with text.reporting():
            pattern = translate_pattern(text.tree, catalog.prefixes, role)
        sides[alias] = Side(pattern, catalog.graphs.get(name) or GraphEntry(name))
    graphs = dict(catalog.graphs)
    graphs.update((alias, side.graph) for alias, side in sides.items())
    patterns = {alias: side.pattern for alias, side in sides.items()}
    variables = dict.fromkeys(it for p in patterns.values() for it in (*p.variables, *p.traces))

    def planned(operator: Operator) -> Plan:
        query = Query("SELECT", operator, tuple(variables), threshold=threshold)
        plan = plan_query(query, replace(catalog, graphs=graphs), None, safe_mode=safe_mode)
        plan.compilation.catalog = catalog
        missing = (name for name, _ in operands if name and name not in catalog.graphs)
        return replace(plan, missing_graphs=tuple(dict.fromkeys(missing)))

    # Each pattern is first compiled alone, so that an error is shown in the right text.
    for (alias, pattern), (_, text) in zip(patterns.items(), operands, strict=True):
        with text.reporting():
            plan = planned(InGraph(pattern.operator, alias))
    if len(sides) > 1:
        combined(*(side.graph for side in sides.values()))
        plan = planned(joined(patterns, keep_unpaired=keep_unpaired))
    return MatchReader(plan, list(sides.values()))


def _check_kept(keep: list[Variable], variables: tuple[Variable, ...]) -> None:
    unknown = [it for it in keep if it not in variables]
    if unknown or not keep:
        raise QueryError(
            f"the pattern has no variable {quoted('?' + unknown[0].name)} to keep"
            if unknown
            else "a projection keeps at least one variable",
            hint=f"Its variables are: {', '.join(map(str, variables)) or 'none'}.",
        )
