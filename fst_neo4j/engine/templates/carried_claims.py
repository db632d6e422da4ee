"""Where `INSERT … WHERE` copies a matched statement at its own degree, its claims come along."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.forms import Modify
from fst_neo4j.compiler.algebra.operators import Extend, Triple
from fst_neo4j.compiler.algebra.reifier_patterns import as_quoted, triples_in
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.execution import graphs_read
from fst_neo4j.engine.templates.claim_templates import Made, made_of
from fst_neo4j.engine.templates.instantiation import Template
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.vocabulary import REIFIES
from fst_neo4j.results.rows import Row
from fst_neo4j.store.stored_claims import StoredClaims
from fst_neo4j.store.write.transaction import Write


def for_where(request: Request, operation: Modify) -> Request:
    """With `why` if the operation may copy. A rule that only derives is spared its cost."""
    aliases = {
        it.variable: it.expression
        for it in walk(operation.where)
        if isinstance(it, Extend) and isinstance(it.expression, Variable | IRI)
    }
    matched = _unannotated(triples_in(operation.where))
    inserted = _unannotated(triples_in(operation.insert))
    may_copy = any(_is_alike(new, old, aliases) for new in inserted for old in matched)
    return replace(request, why=may_copy, with_claims=True)


def _unannotated(triples: list[Triple]) -> list[Triple]:
    """The others are about single claims."""
    annotated = {it.object for it in triples if it.predicate == REIFIES}
    return [it for it in triples if as_quoted(it) not in annotated]


def _is_alike(new: Triple, old: Triple, aliases: Mapping[Any, object]) -> bool:
    """Two variables are taken to differ, unless BIND makes one of the other."""
    pairs = (new.subject, old.subject), (new.predicate, old.predicate), (new.object, old.object)
    return all(
        b in (a, aliases.get(a)) or isinstance(a, Variable) != isinstance(b, Variable)
        for a, b in pairs
    )


class Originals:
    """The statements behind each row. They are read before the operation deletes anything."""

    def __init__(self, write: Write, plan: Plan, cited: Iterable[list[Assertion]]) -> None:
        self._cited = [[it for it in own if it.listed or it.statement.reference] for own in cited]
        self._about: dict[Term, list[Assertion]] = defaultdict(list)
        every = [it for own in self._cited for it in own]
        for entry in {it.id: it for it in graphs_read(plan) if REIFIES in it.predicates}.values():
            stored = StoredClaims(write.reader, write.catalog, entry)
            for reifier, statements in stored.descriptions(every).items():
                self._about[reifier] += statements

    def made_of(self, template: Template, rows: Iterable[Row]) -> Iterator[Made]:
        cited: list[Assertion] = []

        def noting() -> Iterator[Row]:
            for row, own in zip(rows, self._cited, strict=True):
                cited[:] = own
                yield row
            cited.clear()

        for graph, made in made_of(template, noting()):
            # The triple, the degree, the place and the time.
            original = next((it for it in cited if it.statement[:6] == made.statement[:6]), None)
            if original is None:
                yield graph, made
                continue
            yield graph, made.resting_on(original.claims)
            yield from ((graph, it) for it in self._descriptions(original, set()))

    def _descriptions(self, assertion: Assertion, seen: set[Term]) -> Iterator[Assertion]:
        for reifier in (it.reifier for it in assertion.listed if it.reifier):
            for it in () if reifier in seen else self._about.get(reifier, ()):
                seen.add(reifier)
                yield it
                yield from self._descriptions(it, seen)
