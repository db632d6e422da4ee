"""Groupings count a triple once, however many statements it has."""

import random
from collections import defaultdict

import pytest

EX = "http://example.org/"
CHANCE = random.Random(2)
ROWS = [
    (f"s{CHANCE.randrange(6)}", CHANCE.randrange(5), CHANCE.randint(1, 10) / 10, 1900 + year)
    for year in range(80)
]


@pytest.fixture(scope="module")
def graph(open_dataset):
    with open_dataset() as db:
        triples = (f'ex:{s} {rho}/ex:score {o} [] "{year}" .' for s, o, rho, year in ROWS)
        db.update(f"INSERT DATA {{ {' '.join(triples)} }}")
        yield db
        db.clear()


def best_degrees(alpha):
    found = defaultdict(dict)
    for subject, score, degree, _ in sorted(ROWS, key=lambda row: row[2]):
        if degree >= alpha:
            found[EX + subject][score] = degree
    return found


@pytest.mark.parametrize(
    ("aggregate", "rest", "compute"),
    [
        ("COUNT(?o)", "", len),
        ("COUNT(*)", "", len),
        ("COUNT(?s)", "", len),
        ("COUNT(?unbound)", "", lambda _: 0),
        ("SUM(?o)", "", sum),
        ("SUM(?o) + COUNT(*)", "FILTER (?o >= 0)", lambda it: sum(it) + len(it)),
        ("COUNT(*)", ", ?other", lambda it: len(it) ** 2),
    ],
)
def test_aggregates_see_each_triple_once(graph, aggregate, rest, compute):
    result = graph.query(
        f"SELECT ?s ({aggregate} AS ?n) {{ ?s ex:score ?o {rest} }} GROUP BY ?s WITH <0.4>"
    )
    assert sorted((row["s"], row["n"], row.degree) for row in result) == sorted(
        (subject, compute(scores), max(scores.values()))
        for subject, scores in best_degrees(0.4).items()
    )


def test_one_group_of_all_triples(graph):
    [row] = graph.query("SELECT (COUNT(*) AS ?n) { ?s ex:score ?o }")
    assert row["n"] == sum(map(len, best_degrees(1).values()))


def test_groups_that_look_alike_without_their_key_are_one_answer(graph):
    result = graph.query("SELECT (COUNT(*) AS ?n) { ?s ex:score ?o } GROUP BY ?s WITH <0.1>")
    assert sorted(row["n"] for row in result) == sorted(set(map(len, best_degrees(0.1).values())))
