"""What the writers are given."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from fst_neo4j.model import calendar
from fst_neo4j.model.places import WGS84, Place
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.blur_bounds import SHARP, Blurs


class Content(NamedTuple):
    """One graph, streamed."""

    name: IRI | None
    vertices: Callable[[], Iterable[tuple[Vertex, bool]]]
    """Each with whether it is in a statement."""
    assertions: Callable[[], Iterable[Assertion]]
    """Those of one subject come together, in the order of `vertices`."""
    crs: str = WGS84
    ticks: bool = False
    inherits: bool = False
    """Some of its statements may have a mark, for what they inherit or for being stRDFS labels."""
    reifies: bool = False
    """It has statements of `rdf:reifies`."""
    claim_terms: Callable[[], set[str]] = set
    """Which of `provenance` and `reifier` some of its claims have."""
    blurs: Blurs = SHARP
    """How far the places and times of its statements and vertices may be blurred."""


def blur_text(extent: Place | Interval | None) -> str | None:
    return str(extent.blur) if extent and extent.blur else None


def written_ends(time: Interval) -> list[str | int | None]:
    """As date-times or ticks, with None for an open end."""
    return [
        it if it is None or time.ticks else calendar.date_time_text(it)
        for it in (time.start, time.end)
    ]
