"""What the writers are given."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI


class Content(NamedTuple):
    """One graph, streamed."""

    name: IRI | None
    vertices: Callable[[], Iterable[tuple[Vertex, bool]]]
    """Each with whether it is in a statement."""
    assertions: Callable[[], Iterable[Assertion]]
    """Those of one subject come together, in the order of `vertices`."""
    crs: str = WGS84
    ticks: bool = False
