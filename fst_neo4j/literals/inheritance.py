"""How the statements of one triple take their extents from their predicate's labels (paper 2).

A claim is *given* with or without a place, time and reference of its own. What is stored is that
claim for each extent of the labels, with a mark from which the given one can be recovered.

The mark names the inherited parts: `place time`. If the claims of one statement differ in those, it
lists each with its degree and own reference: `time reference 0.9; 0.5 3t`. There a claim that is
not plain ends in a hash of its provenance and reifier: `0.5 3t #5d41402abc4b`.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.time_text import as_instant
from fst_neo4j.model.degrees import as_degree, degree_literal
from fst_neo4j.model.evidence import Evidence, author
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Inheriting, Statement
from fst_neo4j.model.times import Interval, common_time


class Extent(NamedTuple):
    place: Place | None = None
    time: Interval | None = None
    reference: Interval | None = None


class Marked(NamedTuple):
    statement: Statement
    inherited: str | None = None
    listed: tuple[Evidence, ...] = ()
    """As in an `Assertion`."""

    def like(self, other: Assertion) -> Assertion:
        """With the degrees that the other's ends have."""
        made = Assertion(self.statement, other.subject_degree, other.object_degree, self.listed)
        return Inheriting.of(made, self.inherited)


class _Claimed(NamedTuple):
    """One claim on the triple, for a place and a time."""

    place: Place | None
    time: Interval | None
    claim: Evidence

    def without(self, parts: Sequence[str]) -> "_Claimed":
        return _Claimed(
            None if "place" in parts else self.place,
            None if "time" in parts else self.time,
            self.claim._replace(reference=None) if "reference" in parts else self.claim,
        )


class _Source(NamedTuple):
    """What a mark says of one given claim. A mark that lists none says only the `parts`."""

    parts: tuple[str, ...]
    degree: float = 1.0
    reference: Interval | None = None
    tag: str = ""


IS_LABEL = "label"
"""In a file, the mark of a label whose namespace a reader may not know as `strdfs:`."""

_Identity = tuple[Place | None, Interval | None]
_SOURCE = re.compile(
    r"((?:\b(?:place|time|reference)\b ?)*)(?:([01](?:\.\d+)?)(?: ([^\s#]+))?(?: #(\w+))?)?"
)


def inherit(given: Assertion, extents: Sequence[Extent]) -> list[Marked]:
    """What a statement that has inherited nothing becomes under these extents."""
    return following([Marked(given.statement, None, given.listed)], extents)


def following(stored: Sequence[Marked], extents: Sequence[Extent]) -> list[Marked]:
    """What the statements become under these extents."""
    pairs = ((given, made) for given in _givens(stored) for made in _filled(given, extents))
    return _merged(stored, pairs)


def detached(stored: Sequence[Marked], extents: Sequence[Extent]) -> list[Marked]:
    """The same statements, in which whatever the extents do not account for is their own."""
    present = _distinct(it for statement in stored for it in _claimed(statement))

    def is_present(made: _Claimed) -> bool:
        found = present.get(_slot(made))
        return found is not None and found.claim.degree >= made.claim.degree

    filled = {given: _filled(given, extents) for given in _givens(stored)}
    whole = [
        (given, it) for given, made in filled.items() if all(map(is_present, made)) for it in made
    ]
    explained = {made for _, made in whole}
    own = [it for it in present.values() if it not in explained]
    return _merged(stored, [*whole, *zip(own, own, strict=True)])


def checked_mark(text: str) -> str:
    """Raises DataError unless a file's text is a mark."""
    if text != IS_LABEL:
        _sources(text)
    return text


def _claimed(stored: Marked) -> list[_Claimed]:
    _, _, _, degree, place, time, reference = stored.statement
    return [_Claimed(place, time, it) for it in stored.listed or [Evidence(degree, reference)]]


def _givens(stored: Sequence[Marked]) -> Iterable[_Claimed]:
    # The claims of one statement may have come in several batches, each with the whole mark.
    alike: dict[tuple[_Identity, str], list[_Claimed]] = defaultdict(list)
    for it in stored:
        alike[it.statement[4:6], it.inherited or ""] += _claimed(it)
    givens: list[_Claimed] = []
    for (_, mark), claims in alike.items():
        sources = _sources(mark)
        if sources[1:]:
            givens += _listed_in(sources, claims)
        else:
            givens += (it.without(sources[0].parts) for it in claims) if mark else claims
    return _distinct(givens).values() if givens[1:] else givens


def _listed_in(sources: Sequence[_Source], stored: list[_Claimed]) -> Iterator[_Claimed]:
    """The given claims of one statement. One that its mark does not account for is its own."""
    by_tag: dict[str, list[_Claimed]] = defaultdict(list)
    for it in stored:
        by_tag[_tag(it.claim)].append(it)
    listed: dict[str, list[_Source]] = defaultdict(list)
    # A file may have renamed a blank node, or left a reifier out.
    renamed: dict[tuple[float, Interval | None], _Source] = {}
    for source in sources:
        if source.tag in by_tag:
            listed[source.tag].append(source)
        else:
            renamed[source.degree, source.reference] = source
    for tag, own in by_tag.items():
        place, time, strongest = max(own, key=lambda it: it.claim.degree)
        for parts, degree, reference, _ in listed[tag]:
            # A cap may have lowered the claim since it was marked.
            claim = strongest._replace(degree=min(degree, strongest.degree), reference=reference)
            yield _Claimed(place, time, claim).without(parts)
        highest = max((it.degree for it in listed[tag]), default=-1)
        references = {it.reference for it in listed[tag]}
        is_any = any("reference" in it.parts for it in listed[tag])
        for it in own:
            degree, reference, _, _ = it.claim
            if degree > highest or not (is_any or reference in references):
                found = renamed.get((degree, reference)) or renamed.get((degree, None))
                yield it.without(found.parts) if found else it


@lru_cache(maxsize=1024)
def _sources(mark: str) -> list[_Source]:
    sources = []
    for source in mark.split("; "):
        found = _SOURCE.fullmatch(source)
        if not found or bool(found[2]) != ("; " in mark):
            raise DataError(
                f"{quoted(mark)} does not say what a statement inherited",
                hint="List any of place, time and reference, or leave it out.",
            )
        parts, degree, reference, tag = found.groups()
        own = (as_degree(degree), as_instant(reference), tag or "") if degree else ()
        sources.append(_Source(tuple(parts.split()), *own))
    return sources


def _tag(claim: Evidence) -> str:
    if claim.is_plain:
        return ""
    return hashlib.sha256(author(claim).encode(errors="surrogatepass")).hexdigest()[:12]


def _filled(given: _Claimed, extents: Sequence[Extent]) -> list[_Claimed]:
    """If several extents give it one place and time, it has the earliest of their references."""
    if extents[1:]:
        extents = _fitting(given, extents)
    references: dict[_Identity, Interval | None] = {}
    for place, time, reference in extents or [Extent()]:
        identity = given.place or place, given.time or time
        known = references.setdefault(identity, reference)
        if reference and not (known and (known.start or 0) <= (reference.start or 0)):
            references[identity] = reference
    claim = given.claim
    return [
        _Claimed(*identity, claim if claim.reference or not it else claim._replace(reference=it))
        for identity, it in references.items()
    ]


def _fitting(given: _Claimed, extents: Sequence[Extent]) -> Sequence[Extent]:
    """Those at the statement's own time, and then at its own place, as far as there are any."""
    if time := given.time:
        extents = [it for it in extents if it.time and common_time(it.time, time)] or extents
    return [it for it in extents if it.place and it.place == given.place] or extents


def _merged(stored: Sequence[Marked], pairs: Iterable[tuple[_Claimed, _Claimed]]) -> list[Marked]:
    """Each pair is a given claim and one that it made."""
    groups: dict[_Identity, dict[_Claimed, _Claimed]] = defaultdict(dict)
    for given, made in pairs:
        groups[made[:2]][given] = made
    return [_marked(stored[0].statement, group) for group in groups.values()]


def _marked(triple: Statement, made_of: dict[_Claimed, _Claimed]) -> Marked:
    (given, made), *others = made_of.items()
    statement = Statement(*triple[:3], made.claim.degree, *made[:2], made.claim.reference)
    if not others and made.claim.is_plain:
        return Marked(statement, _parts(given, made) or None)
    parts = {it: _parts(it, made_of[it]) for it in _distinct(made_of).values()}
    sources = set(parts.values())
    if len(sources) > 1:
        sources = {_source(it.claim, words) for it, words in parts.items()}
    statement, _, _, listed = Assertion(statement).resting_on(it.claim for it in made_of.values())
    return Marked(statement, "; ".join(sorted(sources, reverse=True)) or None, listed)


def _parts(given: _Claimed, made: _Claimed) -> str:
    inherits = (
        made.place and not given.place,
        made.time and not given.time,
        made.claim.reference and not given.claim.reference,
    )
    return " ".join(name for name, it in zip(Extent._fields, inherits, strict=True) if it)


def _source(given: Evidence, parts: str) -> str:
    degree, tag = degree_literal(given.degree).lexical, _tag(given)
    return " ".join(filter(None, (parts, degree, str(given.reference or ""), tag and f"#{tag}")))


def _slot(claimed: _Claimed) -> object:
    """Plain claims that differ only in their degrees are one."""
    place, time, claim = claimed
    return (place, time, claim.reference) if claim.is_plain else claimed


def _distinct(claims: Iterable[_Claimed]) -> dict[object, _Claimed]:
    found: dict[object, _Claimed] = {}
    for it in claims:
        if found.setdefault(slot := _slot(it), it).claim.degree < it.claim.degree:
            found[slot] = it
    return found
