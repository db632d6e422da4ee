"""stRDFS labels: triples that give a resource or a predicate a place and times (paper 2)."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import lru_cache

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.literals.inheritance import Extent
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.point_sets import PointSet, is_point_set, parse_point_set, parse_trajectory
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.blurs import KILOMETRES, blur_of
from fst_neo4j.model.places import Place, Warn
from fst_neo4j.model.terms import Literal, Term

SPATIAL = ("SpatialGeometry", "hasGeometry")
TEMPORAL = ("TimeSlice",)
TRAJECTORY = "hasTrajectory"
GIVING_TIMES = (*TEMPORAL, "SpatiotemporalGeo", TRAJECTORY)
NAMES = (*SPATIAL, *GIVING_TIMES)
MAX_EXTENTS = 10_000


def label_namespace(predicate: str) -> str | None:
    """What stands before the name of one of the label predicates."""
    if not predicate.endswith(NAMES):
        return None
    return next(predicate.removesuffix(name) for name in NAMES if predicate.endswith(name))


def is_label(predicate: str, value: Term, namespaces: Collection[str]) -> bool:
    """The papers give stRDFS no IRI, so a point set makes a label in any namespace."""
    namespace = label_namespace(predicate)
    if namespace is None or not isinstance(value, Literal):
        return False
    return namespace in namespaces or (namespace.endswith(tuple("#/:")) and is_point_set(value))


def can_be_labelled(predicate: str) -> bool:
    """A label that took a time from another would cease to be one."""
    return not predicate.endswith(NAMES)


def read_label(predicate: str, value: Literal, crs: str, warn: Warn = None) -> list[PointSet]:
    """Raises DataError if it gives no place or time."""
    try:
        if predicate.endswith(TRAJECTORY):
            return parse_trajectory(value.lexical, crs, warn)
        return [parse_point_set(value.lexical, crs, warn)]
    except DataError:
        if not predicate.endswith(TEMPORAL):
            with suppress(DataError):
                return [PointSet(as_place(value, crs, warn))]
        if not predicate.endswith(SPATIAL):
            with suppress(DataError):
                return [PointSet(times=tuple(filter(None, [as_time(value)])))]
        raise


@lru_cache(maxsize=4096)
def meaning_of_label(predicate: str, value: Literal, crs: str) -> tuple[PointSet, ...]:
    """For one that is stored already. If it cannot be read, it gives nothing."""
    try:
        return tuple(read_label(predicate, value, crs))
    except (DataError, LimitError):
        return ()


def gives_nothing(value: Literal) -> str:
    return f"{quoted(value)} is stored, but gives no place or time."


def place_of_resource(labels: Iterable[PointSet]) -> Place | None:
    """All their places together, whatever the order in which they came.

    A place has one blur, so that is the narrowest of theirs.
    """
    places = sorted({it.place for it in labels if it.place}, key=lambda it: it.text)
    if len(places) < 2:
        return places[0] if places else None
    from fst_neo4j.model.shapes import united

    radii = [(it.blur.inner, it.blur.outer) if it.blur else (0, 0) for it in places]
    inner, outer = map(min, zip(*radii, strict=True))
    return united([it.blurred(None) for it in places]).blurred(blur_of(inner, outer, KILOMETRES))


def extents_of_predicate(predicate: str, labels: Collection[PointSet]) -> list[Extent]:
    """A place and a time that were given apart hold together."""
    whole = [it for it in labels if it.place and it.times]
    places = [it for it in labels if it.place and not it.times]
    times = [it for it in labels if not it.place and (it.times or it.reference)]
    moments = sum(len(it.times) or 1 for it in times)
    apart = len(places) * moments or len(places) + moments
    if sum(len(it.times) for it in whole) + apart > MAX_EXTENTS:
        raise LimitError(
            f"the labels of {quoted(predicate)} give more than {MAX_EXTENTS:,} places and times",
            hint="Give its statements places and times of their own.",
        )
    paired = [
        PointSet(where.place, when.times, when.reference or where.reference)
        for where in places
        for when in times
    ]
    extents = (
        Extent(it.place, time, it.reference)
        for it in whole + (paired or places + times)
        for time in it.times or (None,)
    )
    return list(dict.fromkeys(extents))
