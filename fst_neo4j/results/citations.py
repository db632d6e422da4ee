"""The statements that rows rest on, and the forms in which they are shown with their claims."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

from fst_neo4j.formats.content import blur_text
from fst_neo4j.model.evidence import Evidence, counting
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI, Literal, Term, ntriples
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import RDF

WHY_COLUMN = "_why"


class Citations(Protocol):
    """Reads a derivation as Neo4j returned it."""

    def statements(self, derivation: Any) -> tuple[Statement, ...]: ...

    def assertions(self, derivation: Any) -> list[Assertion]: ...


def as_json(cited: Iterable[Assertion]) -> Literal:
    """One literal, so that every result format can hold it. Terms are as in N-Triples."""
    statements = [
        _present(
            subject=ntriples(it.statement.subject),
            predicate=ntriples(it.statement.predicate),
            object=ntriples(it.statement.object),
            degree=it.statement.degree,
            place=it.statement.place and it.statement.place.wkt,
            place_blur=blur_text(it.statement.place),
            time=_text(it.statement.time),
            time_blur=blur_text(it.statement.time),
            claims=[
                _present(
                    degree=claim.degree,
                    reference=_text(claim.reference),
                    provenance=None if claim.provenance is None else ntriples(claim.provenance),
                    counts=counts,
                )
                for claim, counts in _claims(it)
            ],
        )
        for it in cited
    ]
    return Literal(json.dumps(statements, ensure_ascii=False), RDF + "JSON")


def as_lines(cited: Iterable[Assertion], prefixes: Mapping[str, str]) -> Iterator[str]:
    """A line for each statement, and below it one for each claim that says more."""

    def shown(term: Term) -> str:
        return (isinstance(term, IRI) and prefixed(term, prefixes)) or ntriples(term)

    for it in cited:
        subject, predicate, object_, degree, place, time, reference = it.statement
        extent = [f"{word} {at.text}" for word, at in (("at", place), ("during", time)) if at]
        yield " ".join([*map(shown, (subject, predicate, object_)), *extent, f"({degree:.12g})"])
        for claim, counts in _claims(it) if it.listed or reference else ():
            parts = [f"{claim.degree:.12g}"]
            parts += [] if claim.provenance is None else ["from", shown(claim.provenance)]
            parts += ["on", str(claim.reference)] * bool(claim.reference)
            yield "  " + " ".join(parts) + ("" if counts else " (superseded)")


def _claims(assertion: Assertion) -> Iterator[tuple[Evidence, bool]]:
    counted = counting(assertion.claims)
    return ((it, it in counted) for it in assertion.claims)


def _text(time: Interval | None) -> str | None:
    return str(time) if time else None


def _present(**members: object) -> dict[str, object]:
    return {name: it for name, it in members.items() if it is not None}
