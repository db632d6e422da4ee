"""What a place argument stands for: a vertex for its place, a text for what it spells."""

from dataclasses import dataclass

from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, map_of
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import chosen, shared
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf, place_of
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.errors import DataError, QueryError, quoted
from fst_neo4j.functions.space.relations import may_be_place
from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema import storage


def place_argument(site: Site, expression: Expression) -> Value:
    value = site.argument(expression)
    for name in site.block.columns():
        if isinstance(name, _Kept) and name.of is value and name.graph is site.context.graph:
            return name.place.over(name)
    if not value.kinds & RESOURCES:
        constant_place(site, value)
        return value
    own = vertex_place(site, value)
    if not value.kinds & (UNREAD | {Kind.PLACE}):
        return own
    return shared(site.block, chosen([(value.is_kind(*RESOURCES), own), (TRUE, value)]), "place")


def vertex_place(site: Site, vertex: Value) -> Value:
    graph = site.context.graph
    if isinstance(vertex, Constant) and isinstance(vertex.term, IRI):
        site.context.builder.note_name(vertex.term, graph)
    node = vertex.carrier if graph.holds(vertex) else _found(site.block, graph, vertex)
    return place_of(node, graph.crs, shapes=graph.vertex_shapes, blurs=graph.vertex_blurs)


def detached(place: Value) -> Value:
    """A stored point as a map of its own, which is faster to read many times."""
    if not isinstance(place, PlaceOf) or place.profile.shapes:
        return place
    return place.over(map_of(**{it: place.facet(it) for it in storage.PLACE_PROPERTIES}))


def keep_found(block: Block, graph: ActiveGraph, vertex: Value) -> None:
    """In a merge, this node is known to be the one that has the vertex's place."""
    block.add(tree.With(((vertex.carrier, _Found("placed", (graph, vertex.carrier))),)))


def keep_place(block: Block, graph: ActiveGraph, value: Value, place: Value) -> None:
    """From here on, this is what the value stands for as a place argument."""
    block.add(tree.With(((place.carrier, _Kept("place", value, graph, place)),)))


@dataclass(frozen=True, eq=False, slots=True)
class _Kept(Name):
    of: Value
    graph: ActiveGraph
    place: Value


@dataclass(frozen=True, eq=False, slots=True)
class _Found(Name):
    sought: tuple[ActiveGraph, object]


def _found(block: Block, graph: ActiveGraph, vertex: Value) -> Name:
    """A column for the vertex's node. Each search costs planning time, so a column is reused."""
    sought = graph, vertex.term if isinstance(vertex, Constant) else vertex.carrier
    for name in block.columns():
        if isinstance(name, _Found) and name.sought == sought:
            return name
    name = _Found("placed", sought)
    block.add(tree.With(((graph.find(vertex), name),)))
    return name


def constant_place(site: Site, value: Value) -> Place | None:
    """None for a variable or an empty geometry. What the query itself spells must be readable."""
    if not isinstance(value, Constant):
        return None
    if not may_be_place(value.term):
        raise QueryError(
            f"{quoted(value.term)} is not a place",
            hint='Give a place variable, a vertex, a geometry literal or "coordinate(lat, lon)".',
        )
    try:
        return as_place(value.term, site.context.environment.crs)
    except DataError as error:
        raise QueryError(error.message, hint=error.hint) from None


def beside(site: Site, value: Value, other: Value) -> Value:
    """The value with its `point` and box, if it is a constant that is compared with the data."""
    place = constant_place(site, value)
    if place is None or isinstance(other, Constant):
        return value
    if site.context.environment.crs_in_use:
        check_same_crs(place.crs, site.context.environment.crs)
    return site.context.constant(place.literal())


def is_one_point(value: Value) -> bool:
    """Whether its `point` is all that there is to it."""
    return Kind.PLACE in value.kinds and not (value.profile.shapes or value.kinds & UNREAD)
