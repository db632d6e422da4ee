"""What Neo4j does for the statements that are really sent, by its own profile of them."""

import csv
import random
from datetime import date, timedelta

import neo4j
import pytest

from tests.integration.engine.neo4j_operators import operators

STATEMENTS = 6000
BOX = 'WITHIN(?l, "MBR((10, 14)(20, 24))")'
NEAR = 'DISTANCE(?l, "coordinate(10, 20)") < 300 km'
DECADE = 'TIME(?t AT "2005/2014")'


@pytest.fixture(scope="module")
def graph(open_dataset, tmp_path_factory):
    chance, file = random.Random(1), tmp_path_factory.mktemp("plans") / "links.csv"
    with file.open("w", newline="") as lines:
        table = csv.writer(lines)
        table.writerow(["subject", "predicate", "object", "degree", "lat", "lon", "start", "end"])
        for number in range(STATEMENTS):
            start = date(2000, 1, 1) + timedelta(chance.randrange(7000))
            table.writerow(
                [
                    f"v{chance.randrange(600)}",
                    f"plan_{'pq'[number % 2]}",
                    f"v{chance.randrange(600)}",
                    chance.randint(1, 100) / 100,
                    round(chance.uniform(-30, 30), 3),
                    round(chance.uniform(-30, 30), 3),
                    start,
                    start + timedelta(5),
                ]
            )
    with open_dataset() as db:
        db.load(file)
        yield db
        db.clear()


@pytest.fixture
def profile(graph, sent, server):
    """Gives the operators of a query's plan, each as (name, details, rows)."""

    def run(query):
        assert list(graph.query(query))
        text, parameters = sent[-1]
        return list(operators(driver.execute_query(f"PROFILE {text}", parameters).summary.profile))

    with neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver:
        yield run


def most_rows(plan):
    return max(rows for name, details, rows in plan if "FstDataset" not in details)


@pytest.mark.parametrize(
    ("condition", "index"),
    [
        (BOX, "POINT"),
        (NEAR, "POINT"),
        (f"{BOX} && {DECADE}", "POINT"),
        (f"{DECADE} && {NEAR}", "POINT"),
        ('TIME(?t DURING "2005-03/2005-06")', "RANGE"),
    ],
)
def test_a_selective_condition_seeks_an_index(profile, condition, index):
    plan = profile(f"SELECT ?s ?o {{ ?s ex:plan_p ?o ?l ?t FILTER ({condition}) }} WITH <0.3>")
    assert any("IndexSeek" in name and f"{index} INDEX" in details for name, details, _ in plan)


@pytest.mark.parametrize("condition", [f"{BOX} && {DECADE}", f'{NEAR} && ?t < "2018"'])
def test_a_small_box_is_not_given_up_for_a_wide_time(profile, condition):
    plan = profile(f"SELECT ?s ?o {{ ?s ex:plan_p ?o ?l ?t FILTER ({condition}) }} WITH <0.3>")
    assert most_rows(plan) < STATEMENTS / 50


@pytest.mark.parametrize("ending", ['FILTER (?t AT "2018-05-05") }', '} AS OF "2018-05-05"'])
def test_a_moment_reads_only_what_may_overlap_it(profile, ending):
    assert most_rows(profile(f"SELECT ?s {{ ?s ex:plan_p ?o ?l ?t {ending} WITH 0")) < 30


@pytest.mark.parametrize(
    "pattern",
    [
        "ex:v1 ex:plan_p ?x",
        "?x ex:plan_p ex:v1",
        "ex:v1 ?p ?x",
        "ex:v1 ex:plan_p ?a . ?a ex:plan_q ?b . ?b ex:plan_p ?x",
        "?b ex:plan_p ?x . ex:v1 ex:plan_p ?a . ?a ex:plan_q ?b",
        "ex:v1 ex:plan_p ?a OPTIONAL { ?a ex:plan_q ?x }",
        "ex:v1 ex:plan_p ?x MINUS { ?x ex:plan_q ex:v2 }",
        "ex:v1 ex:plan_p ?x FILTER EXISTS { ?x ex:plan_q ?y }",
        "?a ex:plan_p ?x VALUES ?a { ex:v1 ex:v2 }",
        "?a ex:plan_p ?x { ex:v1 ex:plan_p ?a } UNION { ex:v1 ex:plan_q ?a }",
    ],
)
def test_a_named_vertex_is_the_start_and_nothing_is_scanned(profile, pattern):
    plan = profile(f"SELECT ?x {{ {pattern} }} WITH <0>")
    assert any(name == "NodeUniqueIndexSeek" and "key" in details for name, details, _ in plan)
    assert not [name for name, _, _ in plan if "Scan" in name]
    assert most_rows(plan) < STATEMENTS / 10


def test_a_connected_pattern_needs_no_cartesian_product(profile):
    plan = profile(
        "SELECT * { ?a ex:plan_p ?b . ?c ex:plan_p ?d . ?b ex:plan_q ?c . ?d ex:plan_q ?a } WITH 0"
    )
    assert "CartesianProduct" not in [name for name, _, _ in plan]


def test_any_predicate_starts_from_the_graphs_own_vertices(profile):
    plan = profile("SELECT * { ?s ?p ?o } WITH <0.9>")
    assert not [name for name, _, _ in plan if "Scan" in name]
    [test] = [details for name, details, _ in plan if name == "Filter" and "rho" in details]
    assert test.index("rho") < test.index("graph")


def test_counting_does_not_look_for_each_triples_best_statement(profile):
    plan = profile("SELECT ?o (COUNT(?s) AS ?n) { ?s ex:plan_p ?o } GROUP BY ?o WITH <0.5>")
    assert not [name for name, _, _ in plan if "SemiApply" in name]


@pytest.mark.parametrize(
    ("query", "first", "second"),
    [
        ("SELECT ?x { ex:%s ex:plan_p ?x }", "v1", "v" * 300),
        ("SELECT ?x { ?x ex:plan_p ?y } WITH <%s>", 0.5, 0.75),
        ("SELECT ?x { ?x ex:plan_p ?y } LIMIT %s", 1, 5000),
        ('SELECT ?x { ?x ex:plan_p ?y FILTER CONTAINS(STR(?y), "%s") }', "v", "v" * 50),
        ("SELECT ?x { VALUES ?y { %s } ?x ex:plan_p ?y }", "ex:v1 ex:v2", "ex:v3 " * 200),
        (
            'SELECT ?x { ?x ex:plan_p ?y ?l FILTER (DISTANCE(?l, "%s km) }',
            '1, 2") < 5',
            '-3.5, 4") < 80.5',
        ),
        ('SELECT ?x { ?x ex:plan_p ?y [] ?t FILTER TIME(?t AT "%s") }', "2005", "2010-03-04"),
    ],
)
def test_new_constants_need_no_new_plan(graph, sent, query, first, second):
    """Neo4j finds a plan by the text, and by the type and size class of each parameter."""
    graph.query(query % first)
    graph.query(query % second)
    (text, parameters), (other_text, other_parameters) = sent[-2:]
    assert text == other_text
    assert parameters != other_parameters
    assert [type(it) for it in (*parameters.values(), *other_parameters.values())] == [dict, dict]
