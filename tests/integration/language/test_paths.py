"""Particular paths: real data, the routes of no steps, graded routes, and how they are planned."""

from fractions import Fraction
from itertools import permutations
from random import Random

import neo4j
import pytest

from fst_neo4j import LimitError
from fst_neo4j.compiler.lowering.paths import route_tables
from tests.support.path_reference import Edge, distances, pairs, written
from tests.support.paths import close_to, degrees, fill


@pytest.fixture
def graph_of(db, tmp_path):
    """Makes the default graph of lines such as `a p b 0.5`."""
    return lambda *lines: fill(
        db.graph(), [Edge(*it[:3], Fraction(it[3])) for it in map(str.split, lines)], tmp_path
    )


def test_the_strongest_trust_paths_of_bitcoin_otc(db, public_data):
    ratings = public_data / "bitcoin-otc" / "soc-sign-bitcoinotc.csv"
    columns = {"subject": "m{1}", "predicate": "trusts", "object": "m{2}", "degree": "{3}"}
    db.load(ratings, header=False, degree_range=(0, 10), **columns)
    query = "SELECT ?m { ex:m1 ex:trusts+ ?m } WITH 0"
    expanded = degrees(db.query(query))
    assert (len(expanded), round(sum(expanded.values()), 9)) == (5431, 1149.8)
    assert not db.explain(query).client_steps

    searched = db.graph().select("ex:m1 ex:trusts+ ?m")
    assert sorted(it.degree for it in searched) == sorted(expanded.values())
    for match in searched:
        stops = [it.subject for it in match.statements] + [match.bindings["m"]]
        assert stops == ["http://example.org/m1", *(it.object for it in match.statements)]
        assert match.degree == min(it.degree for it in match.statements)

    # The best route at each level of trust is the shortest one that keeps to that level.
    rows = [line.split(",") for line in ratings.read_text().splitlines()]
    expected = {}
    for level in range(1, 11):
        edges = [(f"m{a}", f"m{b}", 10 / int(it)) for a, b, it, _ in rows if int(it) >= level]
        for member, far in distances(edges, "m1").items():
            if (degree := min(level / 10, (12 - far) / 9)) > 1e-12:
                expected[member,] = max(degree, expected.get((member,), 0))
    near = "DEFINEDESC short AS (3, 12) SELECT ?m { ex:m1 (ex:trusts+ | DISTANCE IS short) ?m }"
    assert degrees(db.query(near)) == close_to(expected)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?y { ex:a ex:p+ ?y }",
        "SELECT ?y { ex:a ex:p* ?y } WITH 0",
        "SELECT ?y { ex:a ex:p{2,9} ?y } WITH 0",
        "SELECT ?x { ?x (ex:p|ex:q)+ ex:a } WITH 0.3",
        "SELECT ?x { ?x ex:p+ ?x }",
        "ASK { ex:a ex:p+ ex:c }",
        "ASK { ex:a ex:p+ ex:c } WITH 0",
        "SELECT ?x { ?x ex:q ?y FILTER EXISTS { ?y ex:p+ ?x } }",
        "SELECT ?y { ex:a (ex:p/^ex:q)+ ?y } WITH 0",
        "DEFINEDESC short AS (1, 4) SELECT ?y { ex:a (ex:p+ | DISTANCE IS short) ?y }",
    ],
)
def test_reachability_is_a_pruning_expansion(graph_of, server, query):
    graph = graph_of("a p b 1", "b p c 0.5", "c p a 0.2", "a q c 1")

    def operators(plan):
        yield plan["operatorType"]
        for child in plan.get("children", ()):
            yield from operators(child)

    first = graph.explain(query).cypher[0]
    with neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver:
        plan = driver.execute_query("EXPLAIN " + first.text, first.parameters).summary.plan
    expansions = [it for it in operators(plan) if "VarLength" in it or "Repeat" in it]
    assert expansions and all("Pruning" in it for it in expansions)


def test_no_routes_are_listed_in_a_complete_graph(graph_of):
    graph = graph_of(*(f"v{a} p v{b} {(a * b) % 9 + 1}/10" for a, b in permutations(range(30), 2)))
    for path in ("ex:p+", "(ex:p/^ex:p)+", "(ex:p+ | DISTANCE IS short)", "/".join(["ex:p"] * 12)):
        query = f"DEFINEDESC short AS (5, 50) SELECT ?y {{ ex:v1 ?r/({path}) ?y }}"
        assert len(degrees(graph.query(query, timeout=60))) == 30


@pytest.mark.parametrize("path", ["?x ex:p+ ex:v6", "ex:v6 ^ex:p+ ?x"])
def test_rows_that_lead_to_one_constant_share_a_search(graph_of, path):
    graph = graph_of(*(f"v{it} p v{it + 1} 0.{it + 2}" for it in range(6)))
    query = f"SELECT ?x {{ VALUES ?x {{ ex:v0 ex:v3 ex:v6 }} {path} }} WITH 0"
    assert degrees(graph.query(query)) == {("v0",): 0.2, ("v3",): 0.5}
    assert len(graph.explain(query).client_steps) == 1


@pytest.mark.parametrize("path", ["p", ("|", "p", ("^", "q"))])
def test_the_cycles_through_many_vertices_share_a_search(db, tmp_path, path):
    random = Random(3)
    edges = [
        Edge(f"v{a}", random.choice("pppq"), f"v{(a + random.randint(-3, 3)) % 30}", Fraction(n, 9))
        for a in range(30)
        for n in random.sample(range(1, 10), 3)
    ]
    graph = fill(db.graph(), edges, tmp_path)
    query = f"SELECT ?x {{ ?x {written(('+', path))} ?x }} WITH 0"
    expected = {(x,): it for (x, y), it in pairs(("+", path), edges, 0).items() if x == y}
    assert degrees(graph.query(query)) == close_to(expected)
    assert len(graph.explain(query).client_steps) == 1


def test_routes_of_no_steps(graph_of):
    graph = graph_of("a p b 0.4", "b q c 0.7", "c q d 1", "e q f 0")
    graph.insert_vertex("alone", degree=1)
    every = "SELECT ?x { ?x ex:p* ?x }"
    assert degrees(graph.query(every + " WITH 0")) == {
        ("a",): 0.4,
        ("b",): 0.7,
        ("c",): 1,
        ("d",): 1,
    }
    assert degrees(graph.query(every)) == {("c",): 1, ("d",): 1}
    assert degrees(graph.query("SELECT ?y { ex:a ex:p? ?y } WITH 0")) == {("a",): 1, ("b",): 0.4}
    assert graph.query("ASK { ex:absent ex:p* ex:absent }")
    assert not graph.query("ASK { VALUES ?x { ex:absent } ?x ex:p* ?y }")
    assert graph.query("ASK { VALUES ?x { ex:absent } FILTER EXISTS { ?x ex:p* ?y } }")


def test_a_weaker_but_shorter_route_can_win(graph_of):
    """To `m`, the four sure steps are best. To `z`, they have become too long."""
    detour = "a p b 1", "b p c 1", "c p d 1", "d p m 1"
    graph = graph_of(*detour, "a p m 0.5", "m p n 1", "n p z 1")
    query = "DEFINEDESC short AS (4, 6) SELECT ?y { ex:a (ex:p+ | DISTANCE IS short) ?y }"
    found = degrees(graph.query(query))
    assert (found["m",], found["n",], found["z",]) == (1, 0.5, 0.5)


def test_a_distance_that_meets_a_crisp_bound_exactly_is_within_it(graph_of):
    graph = graph_of(*(f"v{it} p v{it + 1} 0.3" for it in range(7)))
    query = "DEFINEDESC near AS (20, 20) SELECT ?y { ex:v0 (ex:p+ | DISTANCE IS near) ?y }"
    assert degrees(graph.query(query)) == {(f"v{it}",): 0.3 for it in range(1, 7)}


def test_a_searched_path_works_inside_optional_and_not_exists(graph_of):
    graph = graph_of("a p b 1", "b q c 0.6", "c p d 1", "d q a 0.3", "e p f 1")
    query = "SELECT ?x ?z {{ ?x ex:p ?y {} }} WITH 0.5"
    assert degrees(graph.query(query.format("OPTIONAL { ?x (ex:p/ex:q)+ ?z }"))) == {
        ("a", "c"): 0.6,
        ("c", None): 1,
        ("e", None): 1,
    }
    lonely = query.format("FILTER NOT EXISTS { ?x (ex:p/ex:q)+ [] }")
    assert degrees(graph.query(lonely)) == {("c", None): 1, ("e", None): 1}


def test_a_path_keeps_to_our_own_nodes_and_relationships(graph_of, cypher, db):
    graph = graph_of("a p b 1")
    ours = {"graph": db._dataset.catalog().graphs[None].id}
    cypher(
        """MATCH (a:FstVertex {graph: $graph})-[:ex__p]->(b)
        CREATE (b)-[:ex__p]->(a), (b)-[:ex__p {rho: 1.0}]->(:Theirs {key: 'urn:x', of: $graph})""",
        ours,
    )
    try:
        for path in ("ex:p+", "(ex:p/ex:p?)+"):
            assert degrees(graph.query(f"SELECT ?y {{ ex:a {path} ?y }}")) == {("b",): 1}
    finally:
        cypher("MATCH (it:Theirs {of: $graph}) DETACH DELETE it", ours)


def test_a_search_with_too_many_pairs_is_refused(graph_of, monkeypatch):
    monkeypatch.setattr(route_tables, "MAX_PAIRS", 3)
    with pytest.raises(LimitError, match="Give one of its ends"):
        graph_of("a p b 1", "b p c 1", "c p a 1").query("SELECT * { ?x (ex:p/ex:p)+ ?y }")
