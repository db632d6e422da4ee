"""Groupings that take each shared vertex once give the answers of those that take every row."""

from collections import Counter

import pytest

from fst_neo4j.compiler.optimizer import group_early
from fst_neo4j.schema.statistics import EndStatistics, PredicateStatistics
from tests.support.sparql import table
from tests.support.store import entry

SIZES = {f"s{n}": n * n % 7 for n in range(30)}
KINDS = {f"s{n}": f"k{n % 4}" for n in range(25)}
STRANGERS = """
    MATCH (a:FstVertex {graph: $graph})-[:ex__kind]->(b), (far:FstVertex {graph: $other})
    WHERE far.key IS NOT NULL
    CREATE (twin:Stranger) SET twin = a {.*, of: $graph, value: 'text'}
    CREATE (a)-[:ex__size {of: $graph}]->(b), (a)-[:ex__size {of: $graph, rho: 1.0}]->(twin),
           (twin)-[:ex__size {rho: 1.0}]->(b), (a)-[:ex__size {of: $graph, rho: 1.0}]->(far)"""

sizes = list(SIZES.values())
CASES = {
    "SELECT (COUNT(*) AS ?a) { ?s ex:size ?n }": [(len(SIZES),)],
    "SELECT (SUM(?n * 2) AS ?a) (COUNT(?n) AS ?b) (AVG(?n) AS ?c) { ?s ex:size ?n }": [
        (2 * sum(sizes), 30, pytest.approx(sum(sizes) / 30))
    ],
    "SELECT (MIN(?n) AS ?a) (COUNT(DISTINCT ?n) AS ?b) { ?s ex:size ?n FILTER (?n > 0) }": [
        (1, len(set(sizes) - {0}))
    ],
    "SELECT ?n (COUNT(*) AS ?a) { ?s ex:size ?n } GROUP BY ?n": list(Counter(sizes).items()),
    "SELECT DISTINCT ?n { ?s ex:size ?n }": [(it,) for it in set(sizes)],
    "SELECT (COUNT(*) AS ?a) { ?s ex:size ?n . ?t ex:size ?n }": [
        (sum(it * it for it in Counter(sizes).values()),)
    ],
    "SELECT (COUNT(?k) AS ?a) (COUNT(*) AS ?b) { ?s ex:size ?n OPTIONAL { ?s ex:kind ?k } }": [
        (len(KINDS), len(SIZES))
    ],
    "SELECT (SUM(8 / ?n) AS ?a) (COUNT(8 / ?n) AS ?b) { ?s ex:size ?n }": [
        (None, sum(map(bool, sizes)))
    ],
    "SELECT (COUNT(DISTINCT ?o) AS ?a) { ?s ?p ?o }": [(len({*sizes, *KINDS.values()}),)],
    "SELECT (COUNT(DISTINCT ?s) AS ?a) { ?s ?p ?o }": [(len(SIZES),)],
}


@pytest.fixture
def graph(db, cypher):
    graph, other = db.graph("ours"), db.graph("other")
    triples = [f"ex:{s} ex:size {n} ." for s, n in SIZES.items()]
    triples += [f"ex:{s} ex:kind ex:{k} ." for s, k in KINDS.items()]
    graph.update(f"INSERT DATA {{ {' '.join(triples)} }}")
    other.update('INSERT DATA { ex:s1 ex:size "2020-01-01"^^xsd:date }')
    ids = {"graph": entry(graph).id, "other": entry(other).id}
    cypher(STRANGERS, ids)
    yield graph
    cypher("MATCH (it:Stranger {of: $graph}) DETACH DELETE it", ids)
    cypher("MATCH ()-[it:ex__size {of: $graph}]->() DELETE it", ids)


@pytest.mark.parametrize("distinct", [100, 50, 1], ids=["none", "counted", "searched"])
def test_the_answers_hold_whatever_the_statistics_say(graph, monkeypatch, distinct):
    claimed = PredicateStatistics(100, EndStatistics(distinct), EndStatistics(distinct))
    monkeypatch.setattr(group_early, "statistics_of", lambda *_: claimed)
    for query, expected in CASES.items():
        assert sorted(table(graph.query(query))) == sorted(expected), query


def test_arithmetic_is_not_tried_on_the_dates_of_another_graph(graph):
    query = "SELECT ?s { ?s ex:size ?n FILTER (?n * 2 > 5) }"
    assert set(table(graph.query(query))) == {(s,) for s, n in SIZES.items() if n * 2 > 5}
