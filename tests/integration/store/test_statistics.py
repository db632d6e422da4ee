"""Every kind of write leaves statistics that agree with the data, and never suffers from them."""

import json
from collections import Counter, defaultdict
from random import Random

import neo4j
import pytest

from fst_neo4j.model.times import Interval
from fst_neo4j.schema.statistics import SHARES
from fst_neo4j.store.analysis import gathering, upkeep
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.write import ingest

EX = "http://example.org/"
SURVEY = "Counts and samples the statements"


def statistics(graph):
    """By the predicate's local name, as a client that has just read the catalog sees them."""
    entry = graph._dataset.catalog().graph(graph.name)
    return {predicate.removeprefix(EX): it for predicate, it in entry.statistics.items()}


def assert_counts(graph):
    """For predicates so small that the sample is all of them."""
    groups = defaultdict(list)
    for it in graph.statements():
        groups[it.predicate.removeprefix(EX)].append(it)
    expected = {
        name: (len(its), len({it.subject for it in its}), len({it.object for it in its}))
        for name, its in groups.items()
    }
    found = {
        name: (it.count, it.subjects.distinct, it.objects.distinct)
        for name, it in statistics(graph).items()
        if it.count
    }
    assert found == expected


def assert_spread(histogram, numbers, within):
    """Each bound has about its share of the numbers below it."""
    slack = (max(numbers) - min(numbers)) / 1000
    for share, bound in zip(SHARES, histogram.bounds, strict=True):
        assert sum(it < bound - slack for it in numbers) / len(numbers) <= share + within
        assert sum(it <= bound + slack for it in numbers) / len(numbers) >= share - within


@pytest.fixture
def load(tmp_path):
    def run(graph, triples, **options):
        path = tmp_path / "triples.ttl"
        lines = (f"ex:{s} ex:{p} {o} .\n" for s, p, o in triples)
        path.write_text(f"@prefix ex: <{EX}> .\n" + "".join(lines))
        graph.load(path, **options)
        return graph

    return run


def numbered(predicate, count, first=0):
    return [(f"s{i // 2}", predicate, i % 150) for i in range(first, first + count)]


def surveys(sent):
    return [parameters for text, parameters in sent if SURVEY in text]


@pytest.mark.parametrize("staged", [False, True])
def test_a_load_gathers_its_own_graphs_at_once(db, load, monkeypatch, staged):
    if staged:
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 0)
        monkeypatch.setattr(ingest, "BATCH_SIZE", 100)
    one = load(db.graph("one"), numbered("p", 200) + numbered("tiny", 3))
    two = load(db.graph("two"), numbered("p", 7))
    assert_counts(one)
    assert_counts(two)
    assert statistics(one)["tiny"].values is None
    assert db._dataset.catalog(cached=True) == db._dataset.catalog()
    assert_counts(load(one, numbered("p", 100, 200) + numbered("new", 1)))
    assert_counts(load(one, numbered("q", 5), replace=True))


@pytest.mark.parametrize("ticks", [False, True])
def test_the_histograms_describe_the_statements(db, ticks):
    random, unit = Random(5), 1 if ticks else 10**6
    rows = [
        {
            "value": random.randrange(-50, 1000),
            "degree": random.choice([0.25, 0.8, 1.0]),
            "x": random.uniform(10, 10.001),
            "y": random.uniform(-60, 60),
            "start": -(10**9) + random.randrange(500),
            "length": random.choice([0, random.randrange(90)]),
        }
        for _ in range(120)
    ]
    graph = db.graph()
    with db.transaction():
        for number, it in enumerate(rows):
            time = Interval(it["start"] * unit, (it["start"] + it["length"]) * unit, ticks)
            place = f"POINT({it['x']} {it['y']})"
            graph.add(f"s{number}", "p", it["value"], it["degree"], place, time)
        graph.add("s0", "p", "text", time=Interval(None, 0, ticks))
        graph.insert_vertex("s0", place="POINT(3 4)")
    found = statistics(graph)["p"]
    for name, histogram in {
        "value": found.values,
        "degree": found.degrees,
        "x": found.places.xs,
        "y": found.places.ys,
        "start": found.starts,
    }.items():
        assert_spread(histogram, [it[name] for it in rows], 0.02)
    lengths = sorted([it["length"] for it in rows] + [2**62])
    assert found.lengths.bounds == tuple(lengths[round(it * 120)] for it in SHARES)
    assert {*found.subjects.places.xs.bounds, *found.subjects.places.ys.bounds} == {3, 4}
    assert found.objects.places is None


def test_objects_of_every_kind_give_their_values(db, load):
    xsd = "^^<http://www.w3.org/2001/XMLSchema#"
    expected = {
        f'"1970-01-02T00:00:00Z"{xsd}dateTime>': 86400,
        f'"1969-12-31"{xsd}date>': -86400,
        f'"PT2M"{xsd}duration>': 120,
        "2.5": 2.5,
        f'"NaN"{xsd}double>': None,
        f'"INF"{xsd}double>': None,
        f'"900000000"{xsd}gYear>': None,
        '"../2019"^^<urn:fst:interval>': None,
        '"../5t"^^<urn:fst:interval>': None,
        "true": None,
        "ex:thing": None,
    }
    triples = [(f"s{i}", f"p{n}", it) for n, it in enumerate(expected) for i in range(40)]
    found = statistics(load(db.graph(), triples))
    values = [found[f"p{n}"].values for n in range(len(expected))]
    assert [it and it.quantile(0.5) for it in values] == list(expected.values())


@pytest.mark.parametrize("held", [10**6, 3000])
def test_samples_are_unbiased_and_find_the_common_ends(db, load, monkeypatch, held):
    monkeypatch.setattr(gathering, "HELD_STATEMENTS", held)
    random = Random(2)
    # The values rise with the keys, so a sample from the start of the graph would show.
    triples = [(f"s{i // 3:05}", "value", i) for i in range(6000)]
    kinds = ["ex:most" if random.random() < 0.5 else f"ex:k{i % 60}" for i in range(3000)]
    triples += [(f"s{i:05}", "kind", it) for i, it in enumerate(kinds)]
    found = statistics(load(db.graph(), triples))
    value, kind = found["value"], found["kind"]
    assert (value.count, kind.count) == (6000, 3000)
    assert_spread(value.values, range(6000), 0.1)
    assert 1400 < value.subjects.distinct < 2800 and value.objects.distinct == 6000
    assert 50 < kind.objects.distinct < 75
    assert kind.objects.common[EX + "most"] == pytest.approx(Counter(kinds)["ex:most"], rel=0.2)
    assert not value.subjects.common and not kind.subjects.common


CHANGES = {
    "insert": lambda a, b: a.update("INSERT { ?s ex:p ex:new } WHERE { ?s ex:p ?o }"),
    "delete": lambda a, b: a.update("DELETE { ?s ex:p ?o } WHERE { ?s ex:p ?o FILTER(?o < 90) }"),
    "delete all": lambda a, b: a.update("DELETE WHERE { ?s ?p ?o }"),
    "delete vertices": lambda a, b: a.delete_vertices([f"s{i}" for i in range(70)]),
    "delete edges": lambda a, b: a.delete_edges("p"),
    "union": lambda a, b: a.union(b, a, replace=True),
    "difference": lambda a, b: a.difference(b, a, replace=True),
    "intersection": lambda a, b: a.intersection(b, a, replace=True, by="extent"),
    "copy": lambda a, b: a.update(f"COPY <{b.name}> TO <{a.name}>"),
    "move": lambda a, b: a.update(f"MOVE <{b.name}> TO <{a.name}>"),
    "clear": lambda a, b: a.update(f"CLEAR GRAPH <{a.name}>"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_they_follow_every_kind_of_write(db, load, change):
    a = load(db.graph("a"), numbered("p", 220) + numbered("q", 40))
    b = load(db.graph("b"), numbered("p", 150, 100))
    CHANGES[change](a, b)
    assert_counts(a)


def test_places_that_are_stated_later_are_noticed(db, load):
    graph = load(db.graph(), numbered("p", 200))
    with db.transaction():
        for number in range(60):
            graph.insert_vertex(f"s{number}", place="POINT(5 6)")
    assert statistics(graph)["p"].subjects.places.ys.quantile(0.5) == 6


def test_a_feed_seldom_changes_the_catalog_or_costs_a_round_trip(db, sent):
    graph, versions = db.graph(), set()
    for number in range(700):
        graph.add(f"s{number}", f"p{number % 3}", "o")
        versions.add(db._dataset.catalog(cached=True).version)
    assert len(versions) <= 3 + 7
    assert sum("backlog" in text for text, _ in sent) < 70
    assert sum(it.count for it in statistics(graph).values()) > 500


def test_the_changes_of_short_lived_clients_add_up(db, load, open_dataset, monkeypatch):
    monkeypatch.setattr(upkeep, "FEWEST_CHANGES", 5)
    graph = load(db.graph(), numbered("p", 40))
    for number in range(9):
        with open_dataset(db._dataset.name) as client:
            assert statistics(graph)["p"].count == 40
            client.graph().add(f"new{number}", "p", 1)
    assert_counts(graph)


def test_many_graphs_and_predicates_share_one_statement(db, tmp_path, sent):
    path = tmp_path / "many.nq"
    quads = (f"<{EX}s> <{EX}p{p}> <{EX}o> <{EX}g{g}> .\n" for p in range(20) for g in range(20))
    path.write_text("".join(sorted(quads, key=lambda it: it.split()[3])))
    db.load(path)
    assert len(surveys(sent)) == 1
    assert_counts(db.graph(EX + "g7"))


def test_a_small_predicate_of_a_large_graph_is_read_through_its_type(db, load, sent, monkeypatch):
    monkeypatch.setattr(gathering, "_LARGE_GRAPH", 1000)
    monkeypatch.setattr(gathering, "HELD_STATEMENTS", 300)
    rare, later = (f"{it}_{db._dataset.name[-12:]}" for it in ("rare", "later"))
    load(db.graph("other"), numbered(rare, 9) + numbered(later, 9))
    sent.clear()
    graph = load(db.graph(), numbered("p", 3000) + numbered(rare, 60))
    load(graph, numbered(later, 50))
    assert [it["through"] for it in surveys(sent)] == ["vertices", "types", "types"]
    found = statistics(graph)
    assert [(found[it].count, found[it].subjects.distinct) for it in (rare, later)] == [
        (60, 30),
        (50, 25),
    ]


def test_few_changes_never_pay_for_a_long_pass(db, load, sent, monkeypatch):
    graph = load(db.graph(), numbered("p", 1000))
    monkeypatch.setattr(gathering, "FREE_READS", 0)
    sent.clear()
    load(graph, numbered("q", 2))
    assert not surveys(sent)
    assert statistics(load(graph, numbered("q", 20)))["q"].count == 20


def test_a_failure_loses_no_write_and_the_next_one_makes_up_for_it(db, load, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(gathering, "_NO_TYPE", "` is no Cypher")
        graph = load(db.graph(), numbered("p", 200))
    assert (len(graph), statistics(graph)) == (200, {})
    assert_counts(load(graph, numbered("q", 1)))


def test_a_finished_write_does_not_wait_for_the_next_writer(db, load, server, monkeypatch):
    with neo4j.GraphDatabase.driver(**server) as driver, driver.session() as session:
        writer = session.begin_transaction()

        def overtaken(*arguments):
            writer.run(fixed("statistics/set_backlog"), dataset=db._dataset.name, backlog="{}")
            return gathering.gather(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(upkeep, "_SAVING_SECONDS", 0.2)
            patch.setattr(upkeep, "gather", overtaken)
            graph = load(db.graph(), numbered("p", 200))
        writer.rollback()
    assert statistics(graph) == {}
    load(db.graph("other"), numbered("q", 1))
    assert_counts(graph)


@pytest.mark.parametrize(
    "damage",
    [None, 5, "{", "[]", *(json.dumps({EX + "p": it}) for it in (7, [9, 0, 1], [9, 1, 1, [1]]))],
)
def test_damaged_statistics_are_missing_until_the_next_write(db, load, cypher, damage):
    graph = load(db.graph(), numbered("p", 50))
    cypher(
        "MATCH (graph:FstGraph {dataset: $name}), (dataset:FstDataset {name: $name}) "
        "SET graph.statistics = $damage, dataset.backlog = $damage, dataset.version = 'other'",
        {"name": db._dataset.name, "damage": damage},
    )
    assert statistics(graph) == {}
    assert len(list(db.query("SELECT ?s { ?s ex:p ?o }"))) == 50
    graph.add("s", "q", "o")
    assert_counts(graph)
    assert db.check() == []


def test_a_few_long_times_get_an_index_of_their_own(db, cypher):
    even, skewed = (f"{it}_{db._dataset.name[-12:]}" for it in ("even", "skewed"))
    with db.transaction():
        for number in range(110):
            for name in (even, skewed):
                db.graph().add(f"s{number}", name, "o", time=f"{number}t/{number + 3}t")
        db.graph().add("s", skewed, "o", time="5t/..")
    names = {row["name"] for row in cypher("SHOW INDEXES YIELD name")}
    assert [f"fst_reach_ex__{it}" in names for it in (even, skewed)] == [False, True]
    for name in names:
        if name.endswith((even, skewed)):
            cypher(f"DROP INDEX {name}")
