"""What may occur under a predicate. The compiler drops the work for whatever cannot.

A profile only grows: deleting statements leaves it wider than the data, which is slower but right.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from operator import or_
from typing import Any, Self

from fst_neo4j.literals.meanings import DATED, DURATIONS, EXACT_NUMBERS, Kind
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.model.tracks.moving_points import TRACK_AXES
from fst_neo4j.model.vocabulary import STRING
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import SHARP, Blurs
from fst_neo4j.schema.storage import Record

MAX_LISTED_DEGREES = 24
MAX_LISTED_DIMENSIONS = 12
WITH_DIMENSIONS = DURATIONS | {Kind.QUANTITY, Kind.TIME}


@dataclass(frozen=True, slots=True)
class TermProfile:
    """An upper bound on a set of terms."""

    kinds: frozenset[Kind] = frozenset()
    digits: int = 0
    """The most digits before the point, in an integer or decimal."""
    scale: int = 0
    """The most digits after it."""
    wide: bool = False
    """A number has more digits than its native value holds."""
    long: bool = False
    """A term is too long to be its own key."""
    shapes: bool = False
    """A geometry literal is more than a point."""
    remote: bool = False
    """A date lies too far away for Cypher to compute with."""
    dimensions: frozenset[str] | None = frozenset()
    """Those of its quantities, durations and remembered units, and the axes of its intervals
    and tracks. None if they are many, or not known."""
    memory: frozenset[bool] = frozenset({False})
    """Whether a number remembers a unit. Only one that a query computed can."""
    inner: "TermProfile | None" = None
    """The objects of its triple terms, at any depth. None if they are not known."""
    blurs: Blurs = SHARP

    @property
    def objects(self) -> "TermProfile":
        """That of the objects of its triple terms."""
        if Kind.TRIPLE not in self.kinds:
            return TermProfile()
        inner = self.inner or any_term_of(frozenset(Kind))
        return replace(inner, long=self.long, inner=inner if Kind.TRIPLE in inner.kinds else None)

    def as_objects(self) -> "TermProfile":
        """That of the triple terms which have these terms as objects."""
        inner = replace(self | self.objects, long=False, inner=None, memory=frozenset({False}))
        return TermProfile(frozenset({Kind.TRIPLE}), long=True, inner=inner)

    @property
    def remembers(self) -> bool:
        return True in self.memory

    @property
    def axes(self) -> frozenset[str]:
        """The time axes that its dates and intervals lie on."""
        axes = {DATES} if self.kinds & {Kind.DATE, Kind.DATE_TIME} else set()
        if Kind.TIME in self.kinds:
            axes |= {it for it in (DATES, TICKS) if self.may_measure(it)}
        return frozenset(axes)

    @property
    def track_axes(self) -> frozenset[str]:
        """The time axes of those of its places that are tracks."""
        names = TRACK_AXES if Kind.PLACE in self.kinds else ()
        return frozenset(TRACK_AXES[it] for it in names if self.may_measure(it))

    def may_measure(self, dimension: str) -> bool:
        return self.dimensions is None or dimension in self.dimensions

    @classmethod
    def of(cls, records: Iterable[Record]) -> Self:
        kinds: set[str] = set()
        digits = scale = 0
        wide = long = shapes = remote = False
        dimensions: set[str] = set()
        triples: list[Record] = []
        blurs: set[str] = set()
        for record in records:
            kinds.add(kind := record[storage.KIND])
            long = long or storage.TERM in record
            if kind in ("integer", "decimal"):
                whole, _, fraction = record[storage.NAME].partition(".")
                digits = max(digits, len(whole.lstrip("+-0")))
                scale = max(scale, len(fraction.rstrip("0")))
                wide = wide or storage.EXCESS in record
            elif kind == "place":
                shapes = shapes or storage.WEST in record
                blurs.add(record.get(storage.PLACE, "").partition(MARK)[2])
                dimensions.update(filter(None, [record.get(storage.DIMENSION)]))
            elif kind == "triple":
                triples.append(record)
            elif storage.DIMENSION in record:
                dimensions.add(record[storage.DIMENSION])
            elif storage.START in record:
                remote = remote or storage.REMOTE in record
                if kind == "time":
                    dimensions.add(TICKS if isinstance(record[storage.START], int) else DATES)
                    blurs.add(record.get(storage.TIME, "").partition(MARK)[2])
        flags = wide, long, shapes, remote
        inner = cls.of(_inner_records(triples)) if triples and storage.KEY in triples[0] else None
        found = frozenset(map(Kind, kinds)), digits, scale, *flags, listed(dimensions)
        return cls(*found, inner=inner, blurs=Blurs.written(blurs))

    def __or__(self, other: "TermProfile") -> "TermProfile":
        mine, its = self.dimensions, other.dimensions
        inner = self.inner if Kind.TRIPLE in self.kinds else other.inner
        if Kind.TRIPLE in self.kinds and Kind.TRIPLE in other.kinds:
            inner = self.inner and other.inner and self.inner | other.inner
        return TermProfile(
            self.kinds | other.kinds,
            max(self.digits, other.digits),
            max(self.scale, other.scale),
            self.wide or other.wide,
            self.long or other.long,
            self.shapes or other.shapes,
            self.remote or other.remote,
            None if mine is None or its is None else listed(mine | its),
            self.memory | other.memory,
            inner,
            self.blurs | other.blurs,
        )


def _inner_records(triples: Iterable[Record]) -> Iterator[Record]:
    start = len(storage.INNER)
    for record in triples:
        yield {name[start:]: it for name, it in record.items() if name.startswith(storage.INNER)}
        if storage.NESTED in record:
            yield {storage.KIND: "triple"}


def any_term_of(kinds: frozenset[Kind]) -> TermProfile:
    """The profile of terms of which nothing is known but their kinds."""
    exact = bool(kinds & EXACT_NUMBERS)
    return TermProfile(
        kinds,
        digits=99 * exact,
        scale=99 * (Kind.DECIMAL in kinds),
        wide=exact,
        long=True,
        shapes=True,
        remote=bool(kinds & DATED),
        dimensions=None if kinds & WITH_DIMENSIONS else frozenset(),
    )


def listed(dimensions: Iterable[str]) -> frozenset[str] | None:
    distinct = frozenset(dimensions)
    return distinct if len(distinct) <= MAX_LISTED_DIMENSIONS else None


@dataclass(frozen=True, slots=True)
class PredicateProfile:
    """An upper bound on the statements of one predicate in one graph."""

    subjects: TermProfile = TermProfile()
    objects: TermProfile = TermProfile()
    weakest: float = 1.0
    degrees: frozenset[float] | None = frozenset()
    """Every degree that occurs, or None if they are many."""
    placed: bool = False
    shapes: bool = False
    """A statement's place is more than a point."""
    timed: bool = False
    repeats: bool = False
    """A triple has several statements."""
    reaches: frozenset[int] = frozenset()
    """Every `reach` that occurs."""
    unplaced: bool = False
    """A statement has no place."""
    untimed: bool = False
    sourced: bool = False
    """A claim has a provenance."""
    typed_provenances: bool = False
    """A provenance is not an IRI, a blank node or a plain string."""
    blurs: Blurs = SHARP
    """Those of its statements' own places and times."""

    @classmethod
    def with_degrees(
        cls, degrees: Iterable[float], claims: Iterable[Evidence] = (), **others: Any
    ) -> Self:
        """The degrees are those of statements, and of the claims only the provenances count."""
        if provenances := {it.provenance for it in claims if it.provenance is not None}:
            others |= {"sourced": True, "typed_provenances": any(map(_is_typed, provenances))}
        distinct = frozenset(degrees)
        few = distinct if len(distinct) <= MAX_LISTED_DEGREES else None
        return cls(weakest=min(distinct, default=1.0), degrees=few, **others)

    def __or__(self, other: "PredicateProfile") -> "PredicateProfile":
        degrees = None
        if self.degrees is not None and other.degrees is not None:
            degrees = self.with_degrees(self.degrees | other.degrees).degrees
        return PredicateProfile(
            self.subjects | other.subjects,
            self.objects | other.objects,
            min(self.weakest, other.weakest),
            degrees,
            self.placed or other.placed,
            self.shapes or other.shapes,
            self.timed or other.timed,
            self.repeats or other.repeats,
            self.reaches | other.reaches,
            self.unplaced or other.unplaced,
            self.untimed or other.untimed,
            self.sourced or other.sourced,
            self.typed_provenances or other.typed_provenances,
            self.blurs | other.blurs,
        )


def _is_typed(term: Term) -> bool:
    is_text = isinstance(term, Literal) and term.datatype == STRING
    return not (is_text or isinstance(term, IRI | BlankNode))


def united(profiles: Iterable[PredicateProfile]) -> PredicateProfile | None:
    """None for none. Among thousands, few differ."""
    distinct = dict.fromkeys({id(it): it for it in profiles}.values())
    return reduce(or_, distinct) if distinct else None


@lru_cache(maxsize=1 << 12)
def shared(profile: PredicateProfile) -> PredicateProfile:
    """One object for equal profiles, which makes them quick to compare and to unite."""
    return profile
