"""A statement's claims in Cypher, from the lists that `schema.storage` describes."""

from collections.abc import Callable
from dataclasses import dataclass

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    TRUE,
    all_of,
    call,
    case,
    coalesce,
    infix,
    is_null,
    item,
    let,
    map_of,
    negation,
    plus,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.schema import storage

_READ = (
    *(storage.RHO, storage.REFERENCE, storage.CLAIM_RHOS),
    *(storage.CLAIM_REFERENCES, storage.CLAIM_PROVENANCES, storage.CLAIM_REIFIERS),
)


@dataclass(frozen=True)
class Claims:
    """Those of one relationship, by position. One with no lists has a single plain claim."""

    statement: Expression
    known_at: Expression | None = None
    """The last reference that is known."""
    faded: Callable[[Expression], Expression] | None = None
    """Lowers a degree by how little the statement holds at the time of AS OF."""

    @property
    def positions(self) -> Expression:
        size = coalesce(call("size", prop(self.statement, storage.CLAIM_RHOS)), 1)
        return call("range", 0, infix(size, "-", 1))

    def degree(self, position: Expression) -> Expression:
        own = prop(self.statement, storage.RHO)
        return coalesce(self._listed(storage.CLAIM_RHOS, position), own)

    def reference(self, position: Expression) -> Expression:
        """Null, or the earliest instant, if it has none."""
        own = prop(self.statement, storage.REFERENCE)
        return coalesce(self._listed(storage.CLAIM_REFERENCES, position), own)

    def provenance(self, position: Expression) -> Expression:
        """As `schema.keys.encode` writes it. Empty if it has none."""
        return coalesce(self._listed(storage.CLAIM_PROVENANCES, position), "")

    def reifier(self, position: Expression) -> Expression:
        return coalesce(self._listed(storage.CLAIM_REIFIERS, position), "")

    def is_known(self, position: Expression) -> Expression:
        if self.known_at is None:
            return TRUE
        return coalesce(infix(self.reference(position), "<=", self.known_at), TRUE)

    @property
    def rho(self) -> Expression:
        """The degree with which it matches."""
        return self.as_of(self.stated)

    def as_of(self, degree: Expression) -> Expression:
        return self.faded(degree) if self.faded else degree

    @property
    def stated(self) -> Expression:
        """The highest degree that counts. It is 0 if no claim is known."""
        if self.known_at is None:
            return prop(self.statement, storage.RHO)
        is_later = infix(prop(self.statement, storage.REFERENCE), ">", self.known_at)
        alone = case((is_later, 0.0), default=prop(self.statement, storage.RHO))
        highest = self._through(lambda it: it._highest(has_provenance=None))
        return case((is_null(prop(self.statement, storage.CLAIM_RHOS)), alone), default=highest)

    @property
    def probability(self) -> Expression:
        """That one of the claims which count is true. Those with no provenance are one event."""
        is_sourced = tree.Postfix(prop(self.statement, storage.CLAIM_PROVENANCES), "IS NOT NULL")
        return case((is_sourced, infix(1.0, "-", self._through(Claims._none))), default=self.rho)

    @property
    def counted(self) -> Expression:
        """The provenance and the degree of each claim that counts."""
        return self._through(Claims._pairs)

    @property
    def lists(self) -> Expression:
        """A map that can stand for the statement. Neo4j reads a whole list for each look at it."""
        return map_of(**{it: prop(self.statement, it) for it in _READ})

    def _through(self, loop: Callable[["Claims"], Expression]) -> Expression:
        return let(self.lists, lambda it: loop(Claims(it, self.known_at)), "claims")

    def _none(self) -> Expression:
        """The probability that all which count are false."""
        position, none = Name("i"), Name("none")
        step = infix(none, "*", infix(1.0, "-", self.degree(position)))
        start = infix(1.0, "-", self._highest(has_provenance=False))
        return tree.Reduce(none, start, position, self._counting(has_provenance=True), step)

    def _pairs(self) -> Expression:
        position = Name("i")
        pair = tree.List((self.provenance(position), self.degree(position)))
        return tree.Comprehension(position, self._counting(has_provenance=None), result=pair)

    def _highest(self, *, has_provenance: bool | None) -> Expression:
        position, most = Name("i"), Name("most")

        def higher(degree: Expression) -> Expression:
            return case((infix(degree, ">", most), degree), default=most)

        counting = self._counting(has_provenance=has_provenance)
        step = let(self.degree(position), higher, "degree")
        return tree.Reduce(most, tree.Constant(0.0), position, counting, step)

    def _counting(self, *, has_provenance: bool | None) -> Expression:
        """The lists are in order, so only the next claim can supersede one."""
        position = Name("i")
        following = plus(position, 1)
        is_sourced = infix(self.provenance(position), "<>", "")
        is_superseded = all_of(
            is_sourced,
            infix(self.provenance(following), "=", self.provenance(position)),
            self.is_known(following),
        )
        wanted = {None: TRUE, True: is_sourced, False: negation(is_sourced)}[has_provenance]
        counts = all_of(wanted, self.is_known(position), negation(is_superseded))
        return tree.Comprehension(position, self.positions, counts)

    def _listed(self, name: str, position: Expression) -> Expression:
        return item(prop(self.statement, name), position)
