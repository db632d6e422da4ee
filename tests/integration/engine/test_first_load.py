"""For some seconds after a first load, Neo4j's statistics say that the vertex index is empty.

The server here never samples by itself, so that this state lasts.
"""

import time

import neo4j
import pytest

import fst_neo4j
from fst_neo4j.managed.home import Home
from fst_neo4j.managed.server import ManagedServer
from fst_neo4j.resources import folder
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


def scans_vertices(driver, text, parameters):
    fresh = "CYPHER 5 replan=force EXPLAIN " + text.removeprefix("CYPHER 5")
    plan = driver.execute_query(fresh, parameters).summary.plan
    return any("Scan" in name and "FstVertex" in details for name, details, _ in operators(plan))


def test_a_write_seeks_its_vertices_whatever_the_statistics_say(unsampled):
    db, driver = unsampled
    for start in range(0, 3000, 500):
        add_links(db, range(start, start + 500))
    # A scan now costs the same as a seek. Which of them an unhinted statement gets depends on
    # Java's hash codes, so it is the statistics that show that there is something to test.
    [counts] = driver.execute_query("CALL db.stats.retrieve('GRAPH COUNTS')").records
    [index] = (it for it in counts["data"]["indexes"] if it.get("properties") == ["graph", "key"])
    assert index["totalSize"] == 0 < index["updatesSinceEstimation"]
    assert scans_vertices(driver, "MATCH (vertex:FstVertex) RETURN vertex", {})
    files = [*folder("cypher").glob("load/*.cypher"), *folder("cypher").glob("update/*.cypher")]
    names = [f"{file.parent.name}/{file.stem}" for file in files]
    assert names
    assert not [name for name in names if scans_vertices(driver, fixed(name), {})]


def test_a_query_after_a_large_write_seeks_its_vertices(unsampled, sent):
    db, driver = unsampled
    add_links(db, range(3000, 5000))
    assert len(list(db.query("SELECT ?x { ?a ex:p ?x VALUES ?a { ex:a3000 ex:a3001 } }"))) == 2
    text, parameters = sent[-1]
    patience = time.monotonic() + 30
    while scans_vertices(driver, text, parameters):
        assert time.monotonic() < patience, "the index was never sampled"
        time.sleep(0.1)
