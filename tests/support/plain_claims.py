"""Graphs of claims in plain Python, written from the manual's rules. Times are ticks."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fst_neo4j import IRI, Interval, Statement, TripleTerm
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.statements import Assertion

REIFIES = IRI("http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies")


class Said(NamedTuple):
    degree: float = 1.0
    reference: int | None = None
    provenance: object = None
    reifier: object = None


def when(claim):
    return -1 if claim.reference is None else claim.reference


def counts(claim, claims):
    rivals = (it for it in claims if it.provenance == claim.provenance)
    return claim.provenance is None or (when(claim), claim.degree, str(claim.reifier or "")) == max(
        (when(it), it.degree, str(it.reifier or "")) for it in rivals
    )


def rho(claims, known_at=None):
    known = [it for it in claims if known_at is None or when(it) <= known_at]
    return max((it.degree for it in known if counts(it, known)), default=0)


def first_reference(claims):
    return min((it.reference for it in claims if it.reference is not None), default=None)


def merged(claims):
    claims = set(claims)
    plain = {it for it in claims if it[2:] == (None, None)}
    return claims - {a for a in plain for b in plain if a[1] == b[1] and a.degree < b.degree}


def capped(claims, cap):
    return merged(it._replace(degree=min(it.degree, cap)) for it in claims)


def tick(number):
    return None if number is None else Interval(number, number, ticks=True)


def assertion(identity, claim, mu_s=1.0, mu_o=1.0):
    """An identity is a triple and None or (start, end)."""
    time = identity[3] and Interval(*identity[3], ticks=True)
    made = Assertion(Statement(*identity[:3], time=time), mu_s, mu_o)
    return made.resting_on([Evidence(claim.degree, tick(claim.reference), *claim[2:])])


def stored(graph):
    """The claims of a real graph. What it says of degrees and references is checked on the way."""
    found, listed = {}, list(graph.claims())
    pairs = []
    for it in listed:
        identity = (*it.statement[:3], it.time and (it.time.start, it.time.end))
        claim = Said(it.degree, it.reference and it.reference.start, it.provenance, it.reifier)
        found.setdefault(identity, set()).add(claim)
        pairs.append((identity, claim))
    assert len(set(pairs)) == len(pairs)
    for it, (identity, claim) in zip(listed, pairs, strict=True):
        assert it.counts == counts(claim, found[identity])
        assert it.statement.degree == rho(found[identity])
        assert it.statement.reference == tick(first_reference(found[identity]))
    return found


@dataclass
class Model:
    claims: dict = field(default_factory=dict)
    mu: dict = field(default_factory=dict)
    stated: set = field(default_factory=set)

    def add(self, identity, claim, mu_s=1.0, mu_o=1.0):
        for end, mu in ((identity[0], mu_s), (identity[2], mu_o)):
            if end not in self.stated:
                self.mu[end] = max(self.mu.get(end, 0), mu)
        own = capped([claim], min(mu_s, mu_o, self.ceiling(identity)))
        self.claims[identity] = merged(own | self.claims.get(identity, set()))

    def state(self, vertex, mu):
        self.mu[vertex] = mu
        self.stated.add(vertex)
        self.cap()

    def ceiling(self, identity):
        return min(self.mu[identity[0]], self.mu[identity[2]])

    def cap(self):
        self.claims = {it: capped(own, self.ceiling(it)) for it, own in self.claims.items()}

    def uses(self):
        return {(c.reifier, it[:3]) for it, own in self.claims.items() for c in own if c.reifier}

    def ends(self):
        return {end for it in self.claims for end in (it[0], it[2])}

    def forget(self, uses, ends=()):
        """After claims have gone. `uses` and `ends` are as they were before."""
        ends, now = {*ends, *self.ends()}, self.uses()
        for reifier, triple in uses - now:
            is_used = any(it == reifier for it, _ in now)
            for it in [it for it in self.claims if it[0] == reifier]:
                if not is_used or it[1:3] == (REIFIES, TripleTerm(*triple)):
                    del self.claims[it]
        for bare in ends - self.ends() - self.stated:
            del self.mu[bare]

    def retract(self, provenance):
        uses, ends = self.uses(), self.ends()
        left = {it: {c for c in own if c[2] != provenance} for it, own in self.claims.items()}
        self.claims = {it: own for it, own in left.items() if own}
        self.forget(uses, ends)

    def set_degree(self, identity, degree):
        uses = self.uses()
        plain = [it for it in self.claims[identity] if it[2:] == (None, None)]
        self.claims[identity] = {Said(min(degree, self.ceiling(identity)), first_reference(plain))}
        self.forget(uses)

    def union(self, other):
        both = Model()
        for it in {*self.claims, *other.claims}:
            both.claims[it] = merged([*self.claims.get(it, ()), *other.claims.get(it, ())])
        both.take_vertices(max, {*self.mu, *other.mu}, self, other)
        return both

    def intersection(self, other, weaker):
        """`weaker` chooses between two sets of claims of the same degree and reference."""

        def rank(claims):
            first = first_reference(claims)
            return rho(claims), first is None, first

        both = Model()
        for it in self.claims.keys() & other.claims.keys():
            mine, its = self.claims[it], other.claims[it]
            is_tie = mine != its and rank(mine) == rank(its)
            both.claims[it] = weaker(it, mine, its) if is_tie else min(mine, its, key=rank)
        both.take_vertices(min, self.mu.keys() & other.mu.keys(), self, other)
        both.follow(self, other)
        both.cap()
        return both

    def only(self, is_kept):
        """A difference or a cut."""
        kept = {it: own for it, own in self.claims.items() if is_kept(it, own)}
        part = Model(kept, dict(self.mu), set(self.stated))
        part.follow(self)
        part.mu = {it: part.mu[it] for it in part.ends()}
        part.stated &= part.ends()
        return part

    def take_vertices(self, pick, vertices, *sides):
        for it in vertices:
            self.mu[it], stated = pick((g.mu[it], it in g.stated) for g in sides if it in g.mu)
            self.stated |= {it} if stated else set()

    def follow(self, *sources):
        for source in sources:
            kept = {reifier for reifier, _ in self.uses() & source.uses()}
            for it in (it for it in source.claims if it[0] in kept):
                self.claims.setdefault(it, source.claims[it])
                for end in {it[0], it[2]} - self.mu.keys():
                    self.take_vertices(min, [end], source)
        self.forget({use for it in sources for use in it.uses()})
