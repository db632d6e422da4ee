"""Random loads, compared with the rules of the model written out in plain Python."""

import random
from collections import Counter

import pytest

from fst_neo4j import BlankNode, Literal, Vertex
from fst_neo4j.literals.meanings import meaning
from fst_neo4j.store.write import bulk_insert, ingest
from tests.support.store import entry, put, said, stated

RESOURCES = [*"abcdefg", BlankNode("n")]
OBJECTS = [*RESOURCES, Literal("x"), Literal("1", "http://www.w3.org/2001/XMLSchema#integer")]
PLACES = [None] * 6 + ["POINT(1 2)"] * 3 + ["POINT Z(1 2 3)", "LINESTRING(0 0, 1 1)"]
TIMES = [None, None, "2019", "2019/..", "1970-01-01T00:00"]
DEGREES = [0.0, 0.2, 0.5, 0.8, 1.0, 1.0]


class Reference:
    def __init__(self):
        self.statements, self.mentions, self.stated_degrees, self.stated_places = {}, {}, {}, {}

    def load(self, items):
        for item in items:
            if isinstance(item, Vertex):
                self._mention(item.term, item.degree)
                if item.degree_stated:
                    self.stated_degrees[item.term] = item.degree
                if item.place_stated:
                    self.stated_places[item.term] = item.place
                continue
            (s, p, o, mu_p, place, time, reference), mu_s, mu_o, _ = item
            self._mention(s, mu_s)
            self._mention(o, mu_o)
            rho, earlier = self.statements.get((s, p, o, place, time), (0, None))
            first = min(filter(None, [earlier, reference]), key=lambda it: it.start, default=None)
            self.statements[s, p, o, place, time] = max(rho, min(mu_s, mu_p, mu_o)), first
        for identity, (rho, reference) in self.statements.items():
            capped = min(rho, self._degree(identity[0]), self._degree(identity[2]))
            self.statements[identity] = capped, reference

    def vertices(self):
        return [(term, self._degree(term), self._place(term)) for term in self.mentions]

    def _mention(self, term, degree):
        self.mentions[term] = max(degree, self.mentions.get(term, 0))

    def _degree(self, term):
        return self.stated_degrees.get(term, self.mentions[term])

    def _place(self, term):
        places = {place for _, _, o, place, _ in self.statements if o == term and place}
        shared = places.pop() if len(places) == 1 and not isinstance(term, Literal) else None
        return self.stated_places.get(term, shared)


def random_item(pick):
    if pick(range(12)) == 0:
        return stated(pick(OBJECTS), pick([None, *DEGREES]), pick(PLACES))
    triple = pick(RESOURCES[: pick([2, 8])]), pick("ppqrstu"), pick(OBJECTS[: pick([2, 10])])
    reference = pick([None, "1970", "1960", "2020"])
    ends = pick(DEGREES), pick(DEGREES)
    return said(*triple, pick(DEGREES), pick(PLACES), pick(TIMES), reference, *ends)


@pytest.mark.parametrize("seed", range(9))
def test_loads_agree_with_the_reference(db, monkeypatch, seed):
    pick = random.Random(seed).choice
    graph, reference, items = db.graph(), Reference(), []
    monkeypatch.setattr(bulk_insert, "CACHED_VERTICES", [4, 1000][seed % 2])
    for _ in range(3):
        limit, size = [(1000, 1000), (0, 100), pick([(1000, 1000), (8, 6)])][seed % 3]
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", limit)
        monkeypatch.setattr(ingest, "BATCH_SIZE", size)
        items = items[::4] + [random_item(pick) for _ in range(pick([10, 30]))]
        put(graph, *items)
        reference.load(items)

        stored = [((*it[:3], it.place, it.time), (it.degree, it[6])) for it in graph.statements()]
        assert Counter(stored) == Counter(reference.statements.items())
        assert Counter(it[:3] for it in graph.vertices()) == Counter(reference.vertices())
        assert_facts_bound(entry(graph).predicates, reference.statements)


def assert_facts_bound(predicates, statements):
    triples = Counter(identity[:3] for identity in statements)
    repeating = {p for (_, p, _), count in triples.items() if count > 1}
    assert {p for p, profile in predicates.items() if profile.repeats} == repeating
    for (s, p, o, place, time), (rho, _) in statements.items():
        profile = predicates[p]
        assert (
            meaning(s).kind in profile.subjects.kinds and meaning(o).kind in profile.objects.kinds
        )
        assert profile.weakest <= rho and rho in profile.degrees
        assert profile.placed >= bool(place) and profile.timed >= bool(time)
        assert profile.shapes >= bool(place and place.box)
