"""Traces a place or a time back to the vertex or statement that an index holds it for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Operator, Triple
from fst_neo4j.compiler.algebra.physical import Located, PlaceSource, TimeSource
from fst_neo4j.compiler.query_dataset import UNREAD, GraphSet, QueryDataset
from fst_neo4j.functions.space.relations import GEOMETRY_OF
from fst_neo4j.literals.meanings import DATED, RESOURCES, Kind
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.reaches import OPEN_REACH, outliers

ANY_TIME = Variable(".when")
"""It stands for the time of a triple pattern that has no variable for it."""

_REACH_OF_KIND = {Kind.DATE_TIME: 0, Kind.DATE: 86_400, Kind.TIME: OPEN_REACH}


@dataclass(frozen=True)
class Tracer:
    dataset: QueryDataset
    own: GraphSet
    """The graph of the join, in which a vertex's place is looked up."""
    pattern: Operator
    shared: frozenset[Variable]
    """The variables that something outside the pattern may bind."""

    def place_source(self, place: Expression) -> PlaceSource | None:
        match place:
            case Call(function, (Variable() as vertex,)) if function in ("PLACE", GEOMETRY_OF):
                return self._place(vertex, as_vertex=True)
            case Variable():
                return self._place(place, as_vertex=False)
        return None

    def time_sources(self) -> Iterator[TimeSource]:
        """For each time of a statement, and each object that is sure to be a date or a time."""
        for leaf, name in self._required(self.pattern, None):
            if not (isinstance(leaf, Triple) and isinstance(leaf.predicate, IRI)):
                continue
            graph = self._graph(name)
            if not (profile := graph.profile([leaf.predicate])):
                continue
            time = leaf.time if isinstance(leaf.time, Variable) else ANY_TIME
            is_whole = not profile.untimed or (time != ANY_TIME and self._is_sole(time))
            if profile.timed and len(graph.axes) == 1 and is_whole:
                rare = _outliers(graph, leaf.predicate)
                reach = max(profile.reaches - rare, default=0)
                yield TimeSource(
                    time, name, None, leaf, min(graph.axes), reach, tuple(sorted(rare))
                )
            terms = profile.objects
            is_dated = terms.kinds <= DATED and len(terms.axes) == 1 and not terms.remote
            if isinstance(leaf.object, Variable) and is_dated:
                reach = max(_REACH_OF_KIND[it] for it in terms.kinds)
                yield TimeSource(leaf.object, name, terms, None, min(terms.axes), reach)

    def _graph(self, name: IRI | None) -> GraphSet:
        return self.dataset.under(name) if name else self.own

    def _is_sole(self, variable: Variable) -> bool:
        """A statement without a place or time leaves the variable for another pattern to bind."""
        binders = sum(
            (isinstance(it, Triple | ops.Path | ops.Values) and variable in mentioned(it))
            or (isinstance(it, ops.Extend | ops.Unnest) and variable == it.variable)
            for it in walk(self.pattern)
        )
        return binders == 1 and variable not in self.shared

    def _required(
        self, pattern: Operator, name: IRI | None
    ) -> Iterator[tuple[Triple | Located | ops.Extend, IRI | None]]:
        """What has a part in every solution, with the named graph that it is matched in."""
        match pattern:
            case Located():
                yield pattern, name
            case ops.Basic(triples):
                yield from ((it, name) for it in triples)
            case ops.InGraph(operand, IRI() as graph) if graph in self.dataset.named:
                yield from self._required(operand, graph)
            case ops.Join(operands):
                for operand in operands:
                    yield from self._required(operand, name)
            case ops.Extend(operand):
                yield pattern, name
                yield from self._required(operand, name)
            case ops.Filter(first) | ops.LeftJoin(first) | ops.Minus(first):
                yield from self._required(first, name)

    def _place(self, variable: Variable, *, as_vertex: bool) -> PlaceSource | None:
        for leaf, name in self._required(self.pattern, None):
            graph, found = self._graph(name), None
            match leaf:
                case Located(Variable(), holder) if holder == variable:
                    found = PlaceSource(variable, name, shapes=graph.vertex_shapes)
                case Triple():
                    found = self._in_triple(leaf, name, variable, as_vertex)
                case ops.Extend(operand, bound, Call("PLACE") as place) if (
                    bound == variable and self._is_sole(variable)
                ):
                    # That place was looked up in the graph where the BIND stands.
                    found = replace(self, own=graph, pattern=operand).place_source(place)
                    found = found and replace(found, graph=found.graph or name)
            if found:
                return found
        return None

    def _in_triple(
        self, triple: Triple, name: IRI | None, variable: Variable, as_vertex: bool
    ) -> PlaceSource | None:
        graph, own = self._graph(name), self.own
        is_named = isinstance(triple.predicate, IRI)
        named = [triple.predicate] if isinstance(triple.predicate, IRI) else graph.predicates
        if (profile := graph.profile(named)) is None:
            return None
        if variable == triple.place:
            is_whole = not profile.unplaced or self._is_sole(variable)
            is_indexed = profile.placed and is_named and is_whole and not as_vertex
            return PlaceSource(variable, name, None, triple, profile.shapes) if is_indexed else None
        if variable not in (triple.subject, triple.object):
            return None
        terms = profile.subjects if variable == triple.subject else profile.objects
        if not terms.kinds & (RESOURCES | UNREAD):
            return PlaceSource(variable, name, terms, shapes=terms.shapes)
        is_elsewhere = (graph.entries, graph.in_turn) != (own.entries, own.in_turn)
        if (terms.kinds & UNREAD and not as_vertex) or (Kind.PLACE in terms.kinds and is_elsewhere):
            return None
        return PlaceSource(variable, None, terms, shapes=own.vertex_shapes)


def _outliers(graph: GraphSet, predicate: IRI) -> frozenset[int]:
    """Only a graph that has some is sure to have had their index made."""
    held = [it for it in graph.entries if predicate in it.predicates]
    found = [
        outliers(it.predicates[predicate].reaches, it.statistics.get(predicate)) for it in held
    ]
    usual = max(
        max(it.predicates[predicate].reaches - rare, default=0)
        for it, rare in zip(held, found, strict=True)
    )
    return frozenset(it for rare in found for it in rare if it > usual)
