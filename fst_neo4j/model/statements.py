"""Statements and vertices: what a graph holds (paper 1, Definitions 1 and 2)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fst_neo4j.model.evidence import Evidence, degree_of, earliest, is_single_and_plain, pooled
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, BlankNode, Term
from fst_neo4j.model.times import Interval


class Statement(NamedTuple):
    """A triple with its degree ρ. Its first three parts, place and time are its identity."""

    subject: IRI | BlankNode
    predicate: IRI
    object: Term
    degree: float = 1.0
    place: Place | None = None
    time: Interval | None = None
    reference: Interval | None = None
    """The instant at which the statement was made: that of its earliest claim."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Claim:
    """What one source said of a statement, and when."""

    statement: Statement
    """With the degree and the reference that all its claims give it."""
    degree: float
    reference: Interval | None = None
    provenance: Term | None = None
    counts: bool = True
    """False if the same provenance has a later claim, or a higher one of the same reference."""
    reifier: IRI | BlankNode | None = None
    properties: Mapping[IRI, tuple[Term, ...]] = field(default_factory=dict, hash=False)
    """Whatever else it says: the objects of the statements about its reifier, by predicate."""

    @property
    def subject(self) -> IRI | BlankNode:
        return self.statement.subject

    @property
    def predicate(self) -> IRI:
        return self.statement.predicate

    @property
    def object(self) -> Term:
        return self.statement.object

    @property
    def place(self) -> Place | None:
        return self.statement.place

    @property
    def time(self) -> Interval | None:
        return self.statement.time


class Vertex(NamedTuple):
    """A term in one graph, with its degree μ. What was not stated follows from its statements."""

    term: Term
    degree: float = 1.0
    place: Place | None = None
    degree_stated: bool = False
    place_stated: bool = False


class Assertion(NamedTuple):
    """⟨μs/s, μp/p, μo/o, L, T⟩ on its way into a graph; the statement's degree is μp."""

    statement: Statement
    subject_degree: float = 1.0
    object_degree: float = 1.0
    listed: tuple[Evidence, ...] = ()
    """Its claims, pooled. Empty for a single plain one, which the statement itself gives."""

    @property
    def claims(self) -> tuple[Evidence, ...]:
        return self.listed or (Evidence(self.statement.degree, self.statement.reference),)

    def resting_on(self, claims: Iterable[Evidence]) -> "Assertion":
        """With these claims in the place of its own, and the degree and reference they give."""
        found = pooled(claims)
        statement = self.statement._replace(degree=degree_of(found), reference=earliest(found))
        listed = () if is_single_and_plain(found) else found
        made = Assertion(statement, self.subject_degree, self.object_degree, listed)
        return Inheriting.of(made, getattr(self, "inherited", None))


class Inheriting(Assertion):
    """One whose place, time or reference comes from the stRDFS labels of its predicate."""

    inherited: str
    """Which of them do, as `literals.inheritance` writes it."""

    @staticmethod
    def of(assertion: Assertion, inherited: str | None) -> Assertion:
        if not inherited:
            return assertion
        marked = Inheriting(*assertion)
        marked.inherited = inherited
        return marked


Addition = tuple[IRI | None, Assertion | Vertex]
"""The name of a graph, and something to add to it."""
