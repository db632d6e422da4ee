"""Reads the matches of patterns together with the statements and vertices that they name.

A match names its statements by id, and an id is safe only within one transaction. So the query is
made a step of a longer plan, whose later statements read what its rows refer to.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    call,
    case,
    coalesce,
    force_retry,
    infix,
    is_not_null,
    item,
    plus,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.compiler.lowering.core.client_steps import Step
from fst_neo4j.compiler.lowering.values.facets import Record, any_term_of
from fst_neo4j.compiler.pipeline import Plan
from fst_neo4j.compiler.translate.subgraph_patterns import Pattern
from fst_neo4j.functions import Environment
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.schema import VERTEX_LABEL
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import decode, key
from fst_neo4j.store.reading import stored_place

Rows = Iterable[Sequence[Any]]


class Side(NamedTuple):
    pattern: Pattern
    graph: GraphEntry


class Solution(NamedTuple):
    degree: float
    bindings: dict[Variable, Term]
    statements: list[list[int]]
    """The ids of those that each side matched."""


class MatchReader:
    """For one run of `plan`, whose rows go to `read_vertices`."""

    def __init__(self, query: Plan, sides: Sequence[Side]) -> None:
        self.sides = sides
        self.solutions: list[Solution] = []
        self.assertions: dict[int, Assertion] = {}
        self.vertices: dict[tuple[str, Term], Vertex] = {}
        """By their graph's id and their term."""
        self._query = query
        self._crs = {side.graph.id: side.graph.effective_crs for side in sides}
        matches = Step("Gathers the matches", query.fetch, self._read_solutions)
        statements = Step("Gathers their statements", _statements(matches), self._read_statements)
        steps = (*query.steps, matches, statements)
        self.plan = replace(query, steps=steps, fetch=_vertices(statements), reusable=False)

    def _read_solutions(self, rows: Rows, environment: Environment) -> list[int]:
        columns = list(zip(self._query.query.variables, self._query.decoders, strict=True))
        self.solutions = []
        for *raw, degree in rows:
            environment.remaining_time()
            cells = zip(columns, raw, strict=True)
            terms = {name: decoder(it) for (name, decoder), it in cells if it is not None}
            traces = [[terms.pop(it, None) for it in side.pattern.traces] for side in self.sides]
            self.solutions.append(Solution(float(degree), terms, list(map(_ids, traces))))
        return list({it for found in self.solutions for ids in found.statements for it in ids})

    def _read_statements(self, rows: Rows, _: Environment) -> list[list[str]]:
        predicates = self._query.compilation.catalog.predicates
        wanted = {
            (side.graph.id, solution.bindings[it])
            for solution in self.solutions
            for side in self.sides
            for it in side.pattern.vertices
            if it in solution.bindings
        }
        for number, graph, subject, mu_s, type_name, object_, mu_o, rho, place, *times in rows:
            statement = Statement(
                decode(subject),  # type: ignore[arg-type]
                IRI(predicates[type_name]),
                decode(object_),
                rho,
                stored_place(place, self._crs[graph]),
                *(parse_time(it) if it else None for it in times),
            )
            self.assertions[number] = Assertion(statement, mu_s, mu_o)
            wanted |= {(graph, statement.subject), (graph, statement.object)}
        return [[graph, key(term)] for graph, term in wanted]

    def read_vertices(self, rows: Rows) -> None:
        for graph, encoded, mu, place, mu_stated, place_stated in rows:
            term, stated = decode(encoded), place if place_stated else None
            own = stored_place(stated, self._crs[graph])
            self.vertices[graph, term] = Vertex(term, mu, own, mu_stated, place_stated)


def _ids(traces: list[Term | None]) -> list[int]:
    return [
        int(it) for trace in traces if isinstance(trace, Literal) for it in trace.lexical.split()
    ]


def _statements(ids: Step) -> Fetch:
    number, statement, subject, object_ = map(Name, ("number", "statement", "subject", "object"))
    pattern = (tree.Node(subject), tree.Relationship(statement), tree.Node(object_))
    reference = prop(statement, "reference")
    suffix = case((tree.Postfix(reference, "IS :: INTEGER"), "t"), default="")
    return _fetch(
        (
            tree.Unwind(Parameter("ids", ids), number),
            tree.Match(pattern, infix(call("id", statement), "=", number), optional=True),
        ),
        number,
        # A statement that was deleted meanwhile makes the whole plan run again.
        coalesce(prop(subject, "graph"), force_retry(statement)),
        _term(subject),
        prop(subject, "mu"),
        call("type", statement),
        _term(object_),
        prop(object_, "mu"),
        *(prop(statement, it) for it in ("rho", "place", "time")),
        plus(call("toString", reference), suffix),
    )


def _vertices(keys: Step) -> Fetch:
    wanted, vertex = Name("wanted"), Name("vertex")
    node = tree.Node(vertex, VERTEX_LABEL, (("graph", item(wanted, 0)), ("key", item(wanted, 1))))
    return _fetch(
        (tree.Unwind(Parameter("keys", keys), wanted), tree.Match((node,))),
        prop(vertex, "graph"),
        _term(vertex),
        *(prop(vertex, it) for it in ("mu", "place")),
        *(is_not_null(prop(vertex, it)) for it in ("mu_stated", "place_stated")),
    )


def _term(vertex: Name) -> Expression:
    return Record(vertex, any_term_of(frozenset(Kind))).exported()[0]


def _fetch(clauses: tuple[tree.Clause, ...], *columns: Expression) -> Fetch:
    return Fetch(clauses, tuple((it, Name("column")) for it in columns))
