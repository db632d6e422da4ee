"""What a place argument stands for: a vertex for its place, a text for what it spells."""

from collections.abc import Iterator
from dataclasses import dataclass

from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, map_of, prop
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import chosen, shared
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import place_of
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
    return place_of(_holder(site.block, graph, vertex), graph.crs, shapes=graph.vertex_shapes)


def place_holder(block: Block, graph: ActiveGraph, vertex: Value) -> tree.Expression:
    """What `keep_place` takes. For a point it is a map, which is faster to read than a node."""
    node = _holder(block, graph, vertex)
    if graph.vertex_shapes:
        return node
    return map_of(**{it: prop(node, it) for it in storage.PLACE_PROPERTIES})


def keep_place(block: Block, graph: ActiveGraph, vertex: Value, holder: tree.Expression) -> Name:
    """From here on, the vertex's place is read from `holder`."""
    name = _Found("placed", _sought(graph, vertex))
    block.add(tree.With(((holder, name),)))
    return name


@dataclass(frozen=True, eq=False, slots=True)
class _Found(Name):
    sought: tuple[ActiveGraph, object]


def _sought(graph: ActiveGraph, vertex: Value) -> tuple[ActiveGraph, object]:
    return graph, vertex.term if isinstance(vertex, Constant) else vertex.carrier


def _holder(block: Block, graph: ActiveGraph, vertex: Value) -> tree.Expression:
    """What has the vertex's place. Each search costs planning time, so a column is reused."""
    sought = _sought(graph, vertex)
    for clause in _backwards(block):
        if isinstance(clause, tree.With):
            if not clause.keep_all:
                break
            for _, name in clause.columns:
                if isinstance(name, _Found) and name.sought == sought:
                    return name
    if graph.holds(vertex):
        return vertex.carrier
    return keep_place(block, graph, vertex, graph.find(vertex))


def _backwards(block: Block | None) -> Iterator[tree.Clause]:
    while block:
        yield from reversed(block.clauses)
        block = block.parent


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
