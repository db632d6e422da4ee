"""Subgraphs and isomorphism, with blank nodes renamed."""

from collections import Counter
from random import Random

from fst_neo4j import BlankNode, Statement, Vertex
from fst_neo4j.literals.place_text import as_place
from tests.support import algebra_reference as reference
from tests.support.algebra_reference import ex, fill, read


def test_comparisons_equal_the_reference(db, small_pages):
    answers = Counter()
    for seed in range(10):
        random = Random(seed)
        terms = [*map(BlankNode, "wxyz"), ex("a"), ex("b")]
        items = [
            Statement(
                random.choice(terms),
                ex("p"),
                random.choice(terms),
                random.choice([0.5, 1]),
                as_place(random.choice([None, None, "POINT(1 1)"])),
            )
            for _ in range(8)
        ]
        h = dict(zip(terms, map(BlankNode, random.sample("vwxyz", 4)), strict=False))
        renamed = [
            it._replace(subject=h.get(it[0], it[0]), object=h.get(it[2], it[2])) for it in items
        ]
        changed = [
            renamed,
            renamed[2:],
            [renamed[0]._replace(degree=0.3), *renamed[1:]],
            [*renamed, Vertex(h[terms[0]], 1, as_place("POINT(1 1)"), False, True)],
            [*renamed[1:], renamed[0]._replace(object=h[terms[1]])],
        ][seed % 5]
        a, b = fill(db.graph(f"a{seed}"), changed), fill(db.graph(f"b{seed}"), items)
        left, right = read(a), read(b)
        found = a.is_isomorphic(b), a.is_subgraph(b), a.is_subgraph(b, partial=True)
        assert found == (
            reference.is_isomorphic(left, right),
            reference.is_subgraph(left, right),
            reference.is_subgraph(left, right, partial=True),
        ), seed
        answers[found] += 1
    assert len(answers) == 4


def test_names_degrees_places_and_times_all_count(people):
    for change in (
        lambda it: it.insert_edge("Person1", "parent", "Person3", degree=0.9),
        lambda it: it.insert_edge("Person1", "parent", "Person3", time="2019"),
        lambda it: it.insert_vertex("Person1", place="POINT(1 1)"),
        lambda it: it.insert_vertex("65 kg", degree=1),
        lambda it: it.insert_vertex("Alone"),
    ):
        other = people.copy("other", replace=True)
        change(other)
        assert not people.is_isomorphic(other)
        assert not other.is_subgraph(people)


def test_a_place_that_was_not_stated_does_not_keep_a_part_from_being_a_subgraph(people):
    part = people.copy("part")
    people.insert_edge("Person1", "visited", "City1", place="POINT(1 2)")
    assert part.is_subgraph(people)
    assert not people.is_subgraph(part)
