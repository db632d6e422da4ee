"""Traces a place argument back to the vertex or statement whose `point` an index holds."""

from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Operator, Triple
from fst_neo4j.compiler.algebra.physical import Located, PlaceSource
from fst_neo4j.compiler.query_dataset import UNREAD, GraphSet, QueryDataset
from fst_neo4j.functions.space.relations import GEOMETRY_OF
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.model.terms import IRI


@dataclass(frozen=True)
class Tracer:
    dataset: QueryDataset
    own: GraphSet
    """The graph of the join, in which a vertex's place is looked up."""
    inside: IRI | None = None
    """The named graph that the trace has entered."""

    def source(self, pattern: Operator, place: Expression) -> PlaceSource | None:
        match place:
            case Call(function, (Variable() as vertex,)) if function in ("PLACE", GEOMETRY_OF):
                return self._traced(pattern, vertex, as_vertex=True)
            case Variable():
                found = self._traced(pattern, place, as_vertex=False)
                # A statement without a place leaves the variable for another pattern to bind.
                return None if found and found.triple and _binders(pattern, place) > 1 else found
        return None

    @property
    def _graph(self) -> GraphSet:
        return self.dataset.under(self.inside) if self.inside else self.own

    def _traced(
        self, pattern: Operator, variable: Variable, *, as_vertex: bool
    ) -> PlaceSource | None:
        tracer = self
        below: tuple[Operator, ...] = ()
        match pattern:
            case Located(Variable(), holder) if holder == variable:
                return PlaceSource(variable, self.inside, self._graph.vertex_shapes)
            case ops.Basic(triples):
                found = (self._in_triple(it, variable, as_vertex) for it in triples)
                return next(filter(None, found), None)
            case ops.Extend(operand, bound, expression) if bound == variable:
                if not (isinstance(expression, Call) and expression.function == "PLACE"):
                    return None
                # That place was looked up in the graph where the BIND stands.
                source = Tracer(self.dataset, self._graph).source(operand, expression)
                return source and replace(source, graph=source.graph or self.inside)
            case ops.InGraph(operand, IRI() as name) if name in self.dataset.named:
                tracer, below = replace(self, inside=name), (operand,)
            case ops.Join(operands):
                below = operands
            case ops.Filter(first) | ops.Extend(first) | ops.LeftJoin(first) | ops.Minus(first):
                below = (first,)
        found = (tracer._traced(it, variable, as_vertex=as_vertex) for it in below)
        return next(filter(None, found), None)

    def _in_triple(self, triple: Triple, variable: Variable, as_vertex: bool) -> PlaceSource | None:
        graph, own = self._graph, self.own
        named = [triple.predicate] if isinstance(triple.predicate, IRI) else graph.predicates
        if (profile := graph.profile(named)) is None:
            return None
        if variable == triple.place:
            source = PlaceSource(variable, self.inside, profile.shapes, triple=triple)
            return source if profile.placed and not as_vertex else None
        if variable not in (triple.subject, triple.object):
            return None
        terms = profile.subjects if variable == triple.subject else profile.objects
        if not terms.kinds & (RESOURCES | UNREAD):
            return PlaceSource(variable, self.inside, terms.shapes, terms)
        is_elsewhere = (graph.entries, graph.in_turn) != (own.entries, own.in_turn)
        if (terms.kinds & UNREAD and not as_vertex) or (Kind.PLACE in terms.kinds and is_elsewhere):
            return None
        return PlaceSource(variable, None, own.vertex_shapes, terms)


def _binders(pattern: Operator, variable: Variable) -> int:
    return sum(
        (isinstance(it, Triple | ops.Path | ops.Values) and variable in mentioned(it))
        or (isinstance(it, ops.Extend | ops.Unnest) and variable == it.variable)
        for it in walk(pattern)
    )
