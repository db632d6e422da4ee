"""The four operations that change a graph in place."""

from random import Random

import pytest

from fst_neo4j import DataError, QueryError
from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.store.write import transaction
from tests.support import algebra_reference as reference
from tests.support.algebra_reference import Node, Plain, ex, random_graphs, read


def changes(before, after):
    def label(graph, term):
        return graph.vertices[term].degree, graph.place_of(term)

    old, new = before.statements, after.statements
    kept = before.vertices.keys() & after.vertices.keys()
    return Changes(
        len(after.vertices) - len(kept),
        sum(label(before, term) != label(after, term) for term in kept),
        len(before.vertices) - len(kept),
        len(new.keys() - old.keys()),
        sum(old[it][0] != new[it][0] for it in old.keys() & new.keys()),
        len(old.keys() - new.keys()),
    )


def without(plain, terms=(), doomed=lambda *identity: False):
    return Plain(
        {term: node for term, node in plain.vertices.items() if term not in terms},
        {
            it: value
            for it, value in plain.statements.items()
            if it[0] not in terms and it[2] not in terms and not doomed(*it)
        },
    )


def insert_vertex(random, graph, plain):
    term = random.choice([*reference.RESOURCES, *reference.LITERALS, ex("new")])
    degree, place = random.choice(reference.DEGREES), as_place(random.choice(reference.PLACES))
    node = Node(degree, True, place or plain.vertices.get(term, Node(0)).place)
    statements = {
        it: (min(rho, degree) if term in (it[0], it[2]) else rho, made)
        for it, (rho, made) in plain.statements.items()
    }
    return graph.insert_vertex(term, degree, place), Plain(
        plain.vertices | {term: node}, statements
    )


def insert_edge(random, graph, plain):
    s, p, o, place, time = random.choice(sorted(plain.statements, key=str))
    if random.random() < 0.6:
        p, place = ex(random.choice("pr")), as_place(random.choice(reference.PLACES))
    degree = random.choice([0.1, 0.7, 1])
    rho = min(degree, plain.vertices[s].degree, plain.vertices[o].degree)
    made = plain.statements.get((s, p, o, place, time), (0, None))[1]
    statements = plain.statements | {(s, p, o, place, time): (rho, made)}
    return graph.insert_edge(s, p, o, degree, place, time), Plain(plain.vertices, statements)


def delete_terms(random, graph, plain):
    terms = [random.choice(reference.RESOURCES), random.choice(reference.LITERALS), ex("absent")]
    return graph.delete_vertices(terms), without(plain, terms)


def delete_within(random, graph, plain):
    # The triangle has the first point on its boundary, and the second only in its box.
    region = as_place(random.choice(["POLYGON((2 0, 7 0, 0 7, 0 2, 2 0))", "MBR((0, 2)(0, 2))"]))
    places = {term: plain.place_of(term) for term in plain.vertices}
    terms = [term for term, it in places.items() if it and region.geometry.covers(it.geometry)]
    return graph.delete_vertices(within=region), without(plain, terms)


def delete_predicates(random, graph, plain):
    return graph.delete_edges(["q", "absent"]), without(plain, (), lambda s, p, *_: p == ex("q"))


def delete_during(random, graph, plain):
    during, inside = random.choice([("2019", ["2019"]), ("2019/..", ["2019", "2019-06/.."])])
    times = list(map(as_time, inside))
    return graph.delete_edges(during=during), without(plain, (), lambda *it: it[4] in times)


@pytest.mark.parametrize("seed", range(4))
def test_operations_and_their_reports_equal_the_reference(db, seed, monkeypatch, small_pages):
    if seed == 3:
        monkeypatch.setattr(transaction, "CHANGES_PER_TRANSACTION", 0)
    random = Random(seed)
    (graph,) = random_graphs(db, random, "g", size=50)
    plain = read(graph)
    deletions = random.sample([delete_terms, delete_within, delete_predicates, delete_during], 4)
    for operation in [insert_vertex, insert_edge, insert_edge] * 2 + deletions:
        report, expected = operation(random, graph, plain)
        assert read(graph) == expected, operation.__name__
        assert report == changes(plain, expected), operation.__name__
        plain = expected
    assert db.check() == []


def place_of(graph, name):
    return next(it.place and str(it.place) for it in graph.vertices() if it.term == ex(name))


def test_a_derived_place_follows_the_statements_that_are_left(people):
    people.insert_edge("Person1", "visited", "City1", place="POINT(1 2)")
    assert place_of(people, "City1") is None
    assert str(people.delete_vertices("Person3")) == (
        "1 vertex changed, 1 vertex removed, 3 statements removed"
    )
    assert place_of(people, "City1") == "POINT(1 2)"
    people.delete_edges("visited")
    assert place_of(people, "City1") is None


def test_a_geometry_literal_does_not_lie_anywhere(db):
    graph = db.graph()
    graph.add("a", "shape", as_place("POINT(1 1)"))
    assert not graph.delete_vertices(within="MBR((0, 2)(0, 2))")


def test_refusals_change_nothing(db, people):
    before = read(people)
    with pytest.raises(DataError, match=r"City9.*not a vertex"):
        people.insert_edge("Person1", "live in", "City9")
    with pytest.raises(DataError, match="ticks"):
        people.insert_edge("Person1", "parent", "Person3", time="8t")
    with pytest.raises(DataError, match="ticks"):
        people.delete_edges(during="1t/9t")
    with pytest.raises(DataError, match="planar"):
        people.delete_vertices(within="<urn:fst:planar> POINT(1 1)")
    with pytest.raises(DataError, match="not a degree"):
        people.insert_vertex("City9", degree=1.5)
    for delete, both in (
        (people.delete_vertices, (["City1"], "POINT(1 1)")),
        (people.delete_edges, (["boss"], "2019")),
    ):
        for arguments in ((), both):
            with pytest.raises(QueryError, match="exactly one"):
                delete(*arguments)
        assert not delete([])
    assert read(people) == before
    assert not db.graph("nothing").delete_edges(during="2019")
    assert len(db.graphs()) == 1


def test_a_coordinate_names_a_vertex(db, people_csv):
    """Paper 1, Definitions 14 and 16, on Table 1."""
    graph = db.graph("people")
    graph.load(people_csv)

    def placed():
        return {it.term.rpartition("/")[2]: str(it.place) for it in graph.vertices() if it.place}

    before = placed().keys()
    changes = graph.delete_vertices(["coordinate(22.5, 83.4)", "Point (1999 film)"])
    assert (changes.vertices_removed, changes.statements_removed) == (1, 2)
    assert before - placed().keys() == {"City1"}
    graph.delete_vertices("MBR((22, 26)(83, 85))")
    assert before - placed().keys() == {"City1", "Region"}
    graph.insert_vertex("coordinate(23.1,84)", 0.9)
    graph.insert_edge("Person1", "live in", "coordinate(23.1, 84)")
    assert placed()["coordinate(23.1,84)"] == "POINT(84 23.1)"
    assert str(graph.delete_vertices(["POINT(84 23.1)"])) == "1 vertex removed, 1 statement removed"
    with pytest.raises(DataError, match="latitude"):
        graph.insert_vertex("coordinate(123.1, 84)")
    assert db.check() == []
