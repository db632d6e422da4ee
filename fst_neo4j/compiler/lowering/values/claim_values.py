"""A statement's claims in Cypher, from the lists that `schema.storage` describes."""

from dataclasses import dataclass

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    TRUE,
    all_of,
    call,
    case,
    coalesce,
    infix,
    item,
    let,
    negation,
    plus,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.schema import storage


@dataclass(frozen=True)
class Claims:
    """Those of one relationship, by position. One with no lists has a single plain claim."""

    statement: Expression
    known_at: Expression | None = None
    """The last reference that is known."""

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
        """The highest degree that counts. It is 0 if no claim is known."""
        if self.known_at is None:
            return prop(self.statement, storage.RHO)
        return self._highest(has_provenance=None)

    @property
    def probability(self) -> Expression:
        """That one of the claims which count is true. Those with no provenance are one event."""
        position, none = Name("i"), Name("none")
        step = infix(none, "*", infix(1.0, "-", self.degree(position)))
        start = infix(1.0, "-", self._highest(has_provenance=False))
        fails = tree.Reduce(none, start, position, self._counting(has_provenance=True), step)
        is_sourced = tree.Postfix(prop(self.statement, storage.CLAIM_PROVENANCES), "IS NOT NULL")
        return case((is_sourced, infix(1.0, "-", fails)), default=self.rho)

    @property
    def counted(self) -> Expression:
        """The provenance and the degree of each claim that counts."""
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
