"""What else a claim says, which is stored as statements about its reifier."""

import hashlib
import re
from collections.abc import Iterable, Iterator

from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI, BlankNode, Term, TripleTerm, ntriples
from fst_neo4j.model.vocabulary import REIFIES

Details = Iterable[tuple[IRI, Term]]

_BY_CONTENT = re.compile(r"claim[0-9a-f]{32}")


class Detail(Assertion):
    """A statement about a reifier. It comes and goes with its claim, and has no provenance."""

    __slots__ = ()


def reifier_for(assertion: Assertion, details: Details, ordinal: int = 0) -> BlankNode:
    """The same for the same claim, so that loading it twice changes nothing.

    `ordinal` tells apart the equal annotations of one file.
    """
    statement, [claim] = assertion.statement, assertion.claims
    parts = [
        *map(ntriples, statement[:3]),
        str(statement.degree),
        *(str(it and it.text) for it in statement[4:]),
        str(ordinal),
        "" if claim.provenance is None else ntriples(claim.provenance),
        *sorted({f"{name} {ntriples(value)}" for name, value in details}),
    ]
    text = "\n".join(parts).encode(errors="surrogatepass")
    return BlankNode("claim" + hashlib.blake2b(text, digest_size=16).hexdigest())


def is_named_by_content(label: str) -> bool:
    """Such a blank node is the same in every file, unlike any other."""
    return bool(_BY_CONTENT.fullmatch(label))


def with_reifier(assertion: Assertion, reifier: IRI | BlankNode) -> Assertion:
    return assertion.resting_on(it._replace(reifier=reifier) for it in assertion.claims)


def with_provenance(assertion: Assertion, provenance: Term | None) -> Assertion:
    """For those of its claims that have none."""
    if provenance is None or type(assertion) is Detail:
        return assertion
    return assertion.resting_on(
        it._replace(provenance=provenance) if it.provenance is None else it
        for it in assertion.claims
    )


def description(reifier: IRI | BlankNode, about: Statement, details: Details) -> Iterator[Detail]:
    yield Detail(Statement(reifier, IRI(REIFIES), TripleTerm(*about[:3])))
    yield from (Detail(Statement(reifier, *it)) for it in details)
