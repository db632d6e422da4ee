"""What may occur under a predicate. The compiler drops the work for whatever cannot.

A profile only grows: deleting statements leaves it wider than the data, which is slower but right.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import Record

MAX_LISTED_DEGREES = 24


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

    @classmethod
    def of(cls, records: Iterable[Record]) -> Self:
        kinds: set[str] = set()
        digits = scale = 0
        wide = long = shapes = False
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
        return cls(frozenset(map(Kind, kinds)), digits, scale, wide, long, shapes)

    def __or__(self, other: "TermProfile") -> "TermProfile":
        return TermProfile(
            self.kinds | other.kinds,
            max(self.digits, other.digits),
            max(self.scale, other.scale),
            self.wide or other.wide,
            self.long or other.long,
            self.shapes or other.shapes,
        )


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

    @classmethod
    def with_degrees(cls, degrees: Iterable[float], **others: Any) -> Self:
        distinct = frozenset(degrees)
        listed = distinct if len(distinct) <= MAX_LISTED_DEGREES else None
        return cls(weakest=min(distinct, default=1.0), degrees=listed, **others)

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
        )
