"""Random paths on random graphs with cycles."""

from fractions import Fraction
from random import Random

import pytest

from tests.support.path_reference import (
    DEFINITIONS,
    Edge,
    pairs,
    random_edges,
    random_path,
    written,
)
from tests.support.paths import FEW_DEGREES, MANY_DEGREES, SEEDS, close_to, degrees, fill

# Statements far from the rest, so that the catalog no longer lists the degrees.
CROWD = [Edge("far", it, f"off{n}", Fraction(n, 1000)) for it in "pqr" for n in range(1, 26)]


@pytest.fixture(scope="module")
def graphs(open_dataset, tmp_path_factory):
    """A dataset, and the edges of each of its graphs."""
    random, folder = Random(1), tmp_path_factory.mktemp("paths")
    edges = {
        "few": random_edges(random, degrees=FEW_DEGREES),
        "many": random_edges(random, degrees=MANY_DEGREES) + CROWD,
        "crisp": random_edges(random, degrees=[Fraction(1)], vertices=9, count=10),
    }
    with open_dataset() as db:
        for name, listed in edges.items():
            fill(db.graph(name), listed, folder)
        yield db, edges
        db.clear()


def free(path, found):
    return f"?x {path} ?y", "?x ?y", found()


def from_constant(path, found, start="v1"):
    expected = {(y,): it for (x, y), it in found(start).items() if x == start}
    return f"ex:{start} {path} ?y", "?y", expected


def from_stranger(path, found):
    return from_constant(path, found, "stranger")


def to_constant(path, found):
    return f"?x {path} ex:v2", "?x", {(x,): it for (x, y), it in found("v2").items() if y == "v2"}


def between_constants(path, found):
    degree = found("v0", "v3").get(("v0", "v3"))
    return f"ex:v0 {path} ex:v3", "?none", {(None,): degree} if degree else {}


def round_trip(path, found):
    return f"?x {path} ?x", "?x", {(x,): it for (x, y), it in found().items() if x == y}


def hinted(path, found):
    expected = {pair: it for pair, it in found().items() if pair[1] in ("v0", "v4")}
    return f"VALUES ?y {{ ex:v0 ex:v4 ex:stranger }} ?x {path} ?y", "?x ?y", expected


def hinted_to_constant(path, found):
    starts = ("v0", "v2", "v4")
    expected = {(x,): it for (x, y), it in found("v2").items() if x in starts and y == "v2"}
    return f"VALUES ?x {{ ex:v0 ex:v2 ex:v4 }} ?x {path} ex:v2", "?x", expected


def half_hinted(path, found):
    expected = {(x, y): it for (x, y), it in found().items() if x == "v5" or (x, y) == ("v1", "v2")}
    return f"VALUES (?x ?y) {{ (ex:v5 UNDEF) (ex:v1 ex:v2) }} ?x {path} ?y", "?x ?y", expected


SHAPES = [
    free,
    from_constant,
    from_stranger,
    to_constant,
    between_constants,
    round_trip,
    hinted,
    hinted_to_constant,
    half_hinted,
]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("shape", SHAPES)
def test_each_pair_comes_once_with_its_strongest_route(graphs, shape, seed):
    db, edges = graphs
    random = Random(f"{shape.__name__} {seed}")
    path = random_path(random, random.choice([1, 2, 2, 3]), graded=seed % 3 == 2)
    path = (random.choice("+*"), path) if seed % 3 == 1 else path
    sources = random.choice([["few"], ["few"], ["many"], ["many"], ["few", "crisp", "many"]])
    threshold = random.choice(["0", "0", "0.5", "1"])
    if seed == 0:
        # Few random paths are ones that expansions answer.
        path, sources, threshold = ("+", ("|", "p", "q")), ["few"], "0"
    year = random.choice([None, None, 2001])
    seen = [it for name in sources for it in edges[name] if not year or it.year in (None, year)]

    def found(*constants):
        return pairs(path, seen, Fraction(threshold), constants)

    pattern, variables, expected = shape(f"?r/{written(path)}", found)
    query = f"""{DEFINITIONS}
        SELECT {variables} (COUNT(*) AS ?n) (MIN(?r) AS ?bound)
        {" ".join(f"FROM {it}" for it in sources)} WHERE {{ {pattern} }} GROUP BY {variables}
        WITH {threshold} {f'AS OF "{year}"' if year else ""}"""
    rows = list(db.query(query))
    names = [it[1:] for it in variables.split()]
    answer = {tuple(row[it] and row[it].rpartition("/")[2] for it in names): row for row in rows}
    assert {key: row.degree for key, row in answer.items()} == close_to(expected), query
    assert all(row["n"] == 1 and float(row["bound"]) == row.degree for row in rows), query


@pytest.mark.parametrize("seed", SEEDS)
def test_each_named_graph_is_searched_apart(graphs, seed):
    db, edges = graphs
    random = Random(seed)
    path = (random.choice("+*"), random_path(random, seed % 3))
    start = random.choice(["?x", "ex:v1"])
    query = f"SELECT ?g ?x ?y {{ GRAPH ?g {{ {start} {written(path)} ?y }} }} WITH 0.2"
    expected = {
        (f"urn:fst:graph:{name}", x if start == "?x" else None, y): degree
        for name, listed in edges.items()
        for (x, y), degree in pairs(path, listed, Fraction(1, 5), ["v1"] * (start != "?x")).items()
        if start in ("?x", f"ex:{x}")
    }
    assert degrees(db.query(query)) == close_to(expected), query


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plain_query_follows_only_statements_of_degree_one(graphs, seed):
    db, edges = graphs
    random = Random(f"plain {seed}")
    name = random.choice(list(edges))
    path = (random.choice("+*?"), random_path(random, seed % 3))
    query = f"SELECT ?x ?y FROM {name} {{ ?x {written(path)} ?y }}"
    assert degrees(db.query(query)).keys() == pairs(path, edges[name], 1).keys(), query
