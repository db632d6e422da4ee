"""How the statements of one triple take their extents from their predicate's labels (paper 2).

A statement is *given* with or without a place, time and reference of its own. What is stored is
that statement for each extent of the labels, with a mark from which the given one can be recovered.

The mark names the inherited parts: `place time`. If several given statements come to the same place
and time, it lists each with its degree and own reference: `time reference 0.9; 0.5 3t`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.time_text import as_instant
from fst_neo4j.model.degrees import as_degree, degree_literal
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.times import Interval, common_time


class Extent(NamedTuple):
    place: Place | None = None
    time: Interval | None = None
    reference: Interval | None = None


class Marked(NamedTuple):
    statement: Statement
    inherited: str | None


IS_LABEL = "label"
"""In a file, the mark of a label whose namespace a reader may not know as `strdfs:`."""

_Identity = tuple[Place | None, Interval | None]
_SOURCE = re.compile(r"((?:\b(?:place|time|reference)\b ?)*)(?:([01](?:\.\d+)?)(?: (\S+))?)?")


def inherit(givens: Iterable[Statement], extents: Sequence[Extent]) -> list[Marked]:
    return _merged(
        (given, made) for given in _by_identity(givens).values() for made in _filled(given, extents)
    )


def following(stored: Sequence[Marked], extents: Sequence[Extent]) -> list[Marked]:
    """What the statements become under these extents."""
    return inherit((given for it in stored for given in _givens_of(it)), extents)


def detached(stored: Sequence[Marked], extents: Sequence[Extent]) -> list[Marked]:
    """The same statements, in which whatever the extents do not account for is their own."""
    present = _by_identity(it.statement for it in stored)

    def is_present(made: Statement) -> bool:
        return (found := present.get(_identity(made))) is not None and found.degree >= made.degree

    givens = _by_identity(given for it in stored for given in _givens_of(it))
    filled = {given: list(_filled(given, extents)) for given in givens.values()}
    whole = [
        (given, it) for given, made in filled.items() if all(map(is_present, made)) for it in made
    ]
    explained = _by_identity(made for _, made in whole)
    own = [it for identity, it in present.items() if explained.get(identity) != it]
    return _merged([*whole, *zip(own, own, strict=True)])


def _givens_of(stored: Marked) -> Iterator[Statement]:
    statement, inherited = stored
    for changes in _sources(inherited or ""):
        given = statement._replace(**changes)
        # A cap may have lowered the statement since it was marked.
        yield given._replace(degree=statement.degree) if given.degree > statement.degree else given


def checked_mark(text: str) -> str:
    """Raises DataError unless a file's text is a mark."""
    if text != IS_LABEL:
        _sources(text)
    return text


@lru_cache(maxsize=1024)
def _sources(mark: str) -> list[dict[str, Any]]:
    """For each given statement, the fields in which it differs from the stored one."""
    sources = []
    for source in mark.split("; "):
        found = _SOURCE.fullmatch(source)
        if not found or bool(found[2]) != ("; " in mark):
            raise DataError(
                f"{quoted(mark)} does not say what a statement inherited",
                hint="List any of place, time and reference, or leave it out.",
            )
        own = {"degree": as_degree(found[2]), "reference": as_instant(found[3])} if found[2] else {}
        sources.append(dict.fromkeys(found[1].split()) | own)
    return sources


def _filled(given: Statement, extents: Sequence[Extent]) -> Iterator[Statement]:
    if extents[1:]:
        extents = _fitting(given, extents)
    for place, time, reference in extents or [Extent()]:
        yield Statement(
            *given[:4], given.place or place, given.time or time, given.reference or reference
        )


def _fitting(given: Statement, extents: Sequence[Extent]) -> Sequence[Extent]:
    """Those at the statement's own time, and then at its own place, as far as there are any."""
    if time := given.time:
        extents = [it for it in extents if it.time and common_time(it.time, time)] or extents
    return [it for it in extents if it.place and it.place == given.place] or extents


def _merged(pairs: Iterable[tuple[Statement, Statement]]) -> list[Marked]:
    """Each pair is a given statement and one that it made."""
    groups: dict[_Identity, list[tuple[Statement, Statement]]] = defaultdict(list)
    for pair in pairs:
        groups[_identity(pair[1])].append(pair)
    marked = []
    for group in groups.values():
        if len(group) == 1:
            marked.append(Marked(group[0][1], _source(*group[0], alone=True) or None))
            continue
        [statement] = _by_identity(made for _, made in group).values()
        givens = _by_identity(given for given, _ in group).values()
        sources = sorted(_source(it, statement, alone=len(givens) == 1) for it in givens)
        marked.append(Marked(statement, "; ".join(reversed(sources)) or None))
    return marked


def _source(given: Statement, made: Statement, *, alone: bool) -> str:
    words = [it for it in Extent._fields if getattr(made, it) and not getattr(given, it)]
    if not alone:
        words += [degree_literal(given.degree).lexical, str(given.reference or "")]
    return " ".join(words).strip()


def _identity(statement: Statement) -> _Identity:
    return statement.place, statement.time


def _by_identity(statements: Iterable[Statement]) -> dict[_Identity, Statement]:
    """Equal statements keep the higher degree and the earlier reference."""
    merged: dict[_Identity, Statement] = {}
    for statement in statements:
        identity = _identity(statement)
        known = merged.setdefault(identity, statement)
        if known is not statement:
            references = filter(None, (known.reference, statement.reference))
            merged[identity] = known._replace(
                degree=max(known.degree, statement.degree),
                reference=min(references, key=lambda it: it.start or 0, default=None),
            )
    return merged
