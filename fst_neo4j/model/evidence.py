"""The claims that a statement rests on, and which of them count."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fst_neo4j.model.terms import IRI, BlankNode, Term, ntriples
from fst_neo4j.model.times import Interval

MOST_CLAIMS = 10_000
"""Of one statement."""


class Evidence(NamedTuple):
    """One claim, without the statement that it is about."""

    degree: float = 1.0
    reference: Interval | None = None
    provenance: Term | None = None
    reifier: IRI | BlankNode | None = None
    """Whatever else the claim says stands in ordinary statements about this."""

    @property
    def is_plain(self) -> bool:
        return self.provenance is None and self.reifier is None


def pooled(claims: Iterable[Evidence]) -> tuple[Evidence, ...]:
    """Each once, by provenance, then reference, then degree. So a source's last word comes last.

    Plain claims of one reference cannot be told apart, and only the highest stays.
    """
    if len(distinct := set(claims)) == 1:
        return tuple(distinct)
    ordered = sorted(distinct, key=_rank)
    highest = {it.reference: it for it in ordered if it.is_plain}
    return tuple(it for it in ordered if not it.is_plain or highest[it.reference] is it)


def counting(claims: Sequence[Evidence]) -> list[Evidence]:
    """Of pooled claims, each provenance's last, and all that have no provenance."""
    last = {it.provenance: it for it in claims}
    return [it for it in claims if it.provenance is None or last[it.provenance] is it]


def degree_of(claims: Sequence[Evidence]) -> float:
    """The ρ of pooled claims."""
    return max(it.degree for it in counting(claims))


def earliest(claims: Iterable[Evidence]) -> Interval | None:
    references = (it.reference for it in claims if it.reference)
    return min(references, key=lambda it: it.start or 0, default=None)


def is_single_and_plain(claims: Sequence[Evidence]) -> bool:
    """Then a statement's degree and reference say all there is."""
    return len(claims) == 1 and claims[0].is_plain


def capped(claims: Iterable[Evidence], cap: float) -> list[Evidence]:
    """They have to be pooled again."""
    return [it if it.degree <= cap else it._replace(degree=cap) for it in claims]


def thinned(claims: Sequence[Evidence]) -> tuple[Evidence, ...]:
    """Pooled claims, without the plain ones that say no more than an earlier one.

    The first that has a reference stays, since that may be the statement's.
    """
    kept, highest, is_dated = [], -1.0, False
    for it in claims:
        if it.is_plain:
            if it.degree <= highest and is_dated:
                continue
            highest, is_dated = max(highest, it.degree), it.reference is not None
        kept.append(it)
    return tuple(kept)


def author(claim: Evidence) -> str:
    """A text that is equal for claims with the same provenance and reifier."""
    return f"{_text(claim.provenance)} {_text(claim.reifier)}"


def _rank(claim: Evidence) -> tuple[str, bool, int, float, str]:
    degree, reference, provenance, reifier = claim
    made = reference.start or 0 if reference else 0
    return _text(provenance), reference is not None, made, degree, _text(reifier)


def _text(term: Term | None) -> str:
    """Equal for equal terms, whose language tags may differ in their letter case."""
    if term is None:
        return ""
    head, quote, tail = ntriples(term).rpartition('"@')
    return head + quote + tail.lower() if quote and '"' not in tail else head + quote + tail
