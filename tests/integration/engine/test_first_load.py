"""During a first load, and for some seconds after it, Neo4j plans by what was there before.

The server here never samples by itself, so that this state lasts. The tests fill it in turn.
"""

import re
import time

import neo4j
import pytest

import fst_neo4j
from fst_neo4j.managed.home import Home
from fst_neo4j.managed.server import ManagedServer
from fst_neo4j.resources import cypher, folder
from fst_neo4j.store.fixed_cypher import fixed
from tests.integration.engine.neo4j_operators import operators


@pytest.fixture(scope="module")
def unsampled(tmp_path_factory, short_lived_java):
    home = tmp_path_factory.mktemp("unsampled")
    Home(home).settings_file.write_text("db.index_sampling.background_enabled=false\n")
    managed = ManagedServer(home)
    try:
        server = {"uri": managed.start().uri, "auth": managed.auth()}
        with (
            fst_neo4j.connect(**server) as db,
            neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver,
        ):
            yield db, driver
    finally:
        managed.stop()


def add_links(db, numbers):
    links = " ".join(f"ex:a{n} ex:p ex:b{n} ." for n in numbers)
    db.update(f"INSERT DATA {{ {links} }}")


def scans(driver, text, parameters=None):
    """Whether it reads all the vertices, or all the statements."""
    fresh = "CYPHER 5 replan=force EXPLAIN " + text.removeprefix("CYPHER 5")
    plan = driver.execute_query(fresh, parameters).summary.plan
    return any(
        re.search(r"All\w+Scan|Scan.*Fst(Vertex|Literal)", f"{name} {details}")
        for name, details, _ in operators(plan)
    )


def statements_with(pattern):
    """The names of the whole fixed statements that have it, and that we run ourselves."""
    files = sorted(folder("cypher").glob("*/*.cypher"))
    found = [
        f"{it.parent.name}/{it.stem}"
        for it in files
        if it.parent.name not in ("browser", "search") and re.search(pattern, it.read_text("utf-8"))
    ]
    assert found
    return found


def test_a_first_write_seeks_statements_by_their_ids(unsampled):
    db, driver = unsampled
    add_links(db, range(1))
    assert scans(driver, "UNWIND $ids AS id MATCH ()-[it]->() WHERE elementId(it) = id RETURN it")
    names = statements_with(r"WHERE (elementId|id)\((statement|copy|it)\) =|-\[twin\]")
    assert not [name for name in names if scans(driver, fixed(name))]


def test_a_few_busy_vertices_do_not_make_a_step_pair_all_vertices(unsampled):
    db, driver = unsampled
    add_links(db, range(1))
    driver.execute_query("MATCH (a:FstVertex) UNWIND range(1, 5000) AS i CREATE (a)-[:busy]->(a)")
    try:
        assert scans(driver, cypher("staging/collect_statements")), "as it is written"
        names = statements_with(r"\]->?\(\w*:Fst")
        assert not [name for name in names if scans(driver, fixed(name))]
    finally:
        driver.execute_query("MATCH ()-[it:busy]->() DELETE it")


def test_a_write_seeks_its_vertices_whatever_the_statistics_say(unsampled):
    db, driver = unsampled
    for start in range(0, 3000, 500):
        add_links(db, range(start, start + 500))
    # A scan now costs the same as a seek. Which of them an unhinted statement gets depends on
    # Java's hash codes, so it is the statistics that show that there is something to test.
    [counts] = driver.execute_query("CALL db.stats.retrieve('GRAPH COUNTS')").records
    [index] = (it for it in counts["data"]["indexes"] if it.get("properties") == ["graph", "key"])
    assert index["totalSize"] == 0 < index["updatesSinceEstimation"]
    assert scans(driver, "MATCH (vertex:FstVertex) RETURN vertex")
    files = [*folder("cypher").glob("load/*.cypher"), *folder("cypher").glob("update/*.cypher")]
    names = [f"{file.parent.name}/{file.stem}" for file in files]
    assert names
    assert not [name for name in names if scans(driver, fixed(name))]


def test_a_query_after_a_large_write_seeks_its_vertices(unsampled, sent):
    db, driver = unsampled
    add_links(db, range(3000, 5000))
    assert len(list(db.query("SELECT ?x { ?a ex:p ?x VALUES ?a { ex:a3000 ex:a3001 } }"))) == 2
    text, parameters = sent[-1]
    patience = time.monotonic() + 30
    while scans(driver, text, parameters):
        assert time.monotonic() < patience, "the index was never sampled"
        time.sleep(0.1)
