"""Fills the templates of CONSTRUCT, INSERT and DELETE from solutions."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.forms import Quad
from fst_neo4j.compiler.algebra.operators import Slot, TriplePattern
from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.meanings import PLACE_DATATYPES, meaning, period
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.reference_systems import NeedsPyproj
from fst_neo4j.literals.time_text import as_time, reference_in
from fst_neo4j.literals.track_text import track_in
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.places import PLANAR, Place
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, TripleTerm
from fst_neo4j.model.times import Interval


@dataclass(frozen=True)
class Template:
    quads: tuple[Quad, ...]
    default: IRI | None
    """The graph of the quads that name none."""
    crs_of: Callable[[IRI | None], str]
    lenient: bool = False
    """A variable whose geometry cannot be read gives no place. An update must not lose one."""

    def filled(
        self, solution: Mapping[str, Term | None], degree: float
    ) -> Iterator[tuple[Quad, IRI | None, Assertion]]:
        """Each quad that the solution makes a statement of, with its graph and that statement.

        As in SPARQL, a quad with an unbound or misplaced term is left out.
        """
        blanks: dict[BlankNode, BlankNode] = defaultdict(BlankNode.fresh)

        def term(slot: object) -> Term | None:
            if isinstance(slot, Variable):
                return solution.get(slot.name)
            if isinstance(slot, BlankNode) and slot.label.startswith("."):
                return blanks[slot]
            if isinstance(slot, TriplePattern):
                s, p, o = map(term, (slot.subject, slot.predicate, slot.object))
                if isinstance(s, IRI | BlankNode) and isinstance(p, IRI) and o is not None:
                    return TripleTerm(s, p, o)
            return slot if isinstance(slot, Term) else None

        for quad in self.quads:
            triple = quad.triple
            subject, predicate, object_ = map(
                term, (triple.subject, triple.predicate, triple.object)
            )
            graph = self.default if quad.graph is None else term(quad.graph)
            if not (
                isinstance(subject, IRI | BlankNode) and isinstance(predicate, IRI) and object_
            ):
                continue
            if not isinstance(graph, IRI | None) or (graph is None and quad.graph is not None):
                continue
            statement = Statement(
                subject,
                predicate,
                object_,
                degree_of(term(triple.degree), degree),
                self.place(triple.place, term(triple.place), graph),
                time_of(term(triple.time)),
                reference_in(term(triple.time)),
            )
            mu_s, mu_o = map(term, (triple.subject_degree, triple.object_degree))
            yield quad, graph, Assertion(statement, degree_of(mu_s, 1.0), degree_of(mu_o, 1.0))

    def place(self, slot: Slot | None, term: Term | None, graph: IRI | None) -> Place | None:
        if term is None:
            return None
        literal = _literal(term, "place")
        try:
            return as_place(literal, self.crs_of(graph))
        except DataError as error:
            is_stored = isinstance(slot, Variable) and literal.datatype in PLACE_DATATYPES
            if self.lenient and is_stored and not isinstance(error, NeedsPyproj):
                return None
            raise


def means_any(slot: Slot | None) -> bool:
    """In DELETE, a place or time that is left out or written `[]` stands for every one."""
    return slot is None or (isinstance(slot, Variable) and slot.hidden)


def degree_of(term: Term | None, otherwise: float) -> float:
    return otherwise if term is None else as_degree(_literal(term, "degree").lexical)


def time_of(term: Term | None) -> Interval | None:
    if track := track_in(term, PLANAR):
        return track.time
    return None if term is None else period(meaning(term)) or as_time(_literal(term, "time"))


def _literal(term: Term, what: str) -> Literal:
    if not isinstance(term, Literal):
        raise DataError(
            f"{quoted(term)} cannot be a statement's {what}",
            hint="Give a literal. PLACE(?v) is the place of a vertex.",
        )
    return term
