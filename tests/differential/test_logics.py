"""Random patterns and paths under each t-norm, and their derivations, against a plain model."""

from fractions import Fraction
from functools import reduce
from random import Random

import pytest

from tests.support import logic_reference as reference
from tests.support import path_reference
from tests.support.logic_reference import DEFINITIONS, LOGICS, Route, edges_of, fits, local
from tests.support.paths import close_to, fill
from tests.support.seeds import seeds
from tests.support.sparql import MISLED, ask

DEGREES = [Fraction(it) for it in ("0.5", "0.6", "0.7", "0.8", "0.9", "0.9", "1", "1")]
THRESHOLDS = ("0", "0", "0.3", "0.42", "0.5")
WAYS = ("optimised", "without passes", MISLED)


@pytest.fixture(scope="module")
def data(shared_db, tmp_path_factory):
    random, folder = Random(3), tmp_path_factory.mktemp("logics")
    edges = {it: path_reference.random_edges(random, degrees=DEGREES, vertices=6) for it in "gh"}
    for name, listed in edges.items():
        fill(shared_db.graph(name), listed, folder)
    return shared_db, edges


def sources(random, edges):
    names = random.choice(["g", "h", "g", "h", "gh"])
    return " ".join(f"FROM {it}" for it in names), [it for name in names for it in edges[name]]


def by_key(rows, names):
    found = {tuple(local(row[it[1:]]) for it in names): row for row in rows}
    assert len(found) == len(rows)
    return found


@pytest.mark.parametrize("seed", seeds(21))
def test_a_pattern_has_the_degrees_and_derivations_of_its_definition(data, seed):
    db, edges = data
    random = Random(seed)
    logic, threshold = [*LOGICS][seed % 3], random.choice(THRESHOLDS)
    graphs, seen = sources(random, edges)
    model, expected = reference.Model(seen, LOGICS[logic], Fraction(threshold)), {}
    while not expected:
        pattern = reference.random_pattern(random, random.choice([2, 3]))
        names = [it for it in sorted(reference.variables(pattern)) if random.random() < 0.8]
        expected = model.answer(pattern, names) if names else {}
    query = f"""{DEFINITIONS} SELECT {" ".join(names)} {graphs} {reference.written(pattern)}
        WITH {threshold} UNDER {logic}"""
    ways = random.sample(WAYS, 2)
    for way, why in zip(ways, (False, True), strict=True):
        rows = by_key(ask(db, query, way, why=why), names)
        degrees = {key: it for key, (it, _) in expected.items()}
        assert {key: it.degree for key, it in rows.items()} == close_to(degrees), (way, query)
    for key, row in rows.items():
        cited = edges_of(row.why)
        assert any(fits(cited, it) for it in expected[key][1]), (key, cited, query)


@pytest.mark.parametrize("seed", seeds(18))
def test_a_path_has_its_strongest_route_and_the_shortest_of_those(data, seed):
    db, edges = data
    random = Random(seed)
    logic, threshold, is_graded = [*LOGICS][seed % 3], random.choice(THRESHOLDS), seed % 2
    graphs, seen = sources(random, edges)
    start, end = random.choice(
        [("?x", "?y"), ("?x", "?y"), ("v1", "?y"), ("?x", "v2"), ("?x",) * 2]
    )
    constants, expected = [it for it in (start, end) if it[0] != "?"], {}
    while not expected:
        path = path_reference.random_path(random, random.choice([2, 2, 3]), graded=is_graded)
        found = path_reference.best_routes(
            path, seen, Fraction(threshold), constants, LOGICS[logic]
        )
        expected = {
            (x, y): it
            for (x, y), it in found.items()
            if start in ("?x", x) and end in ("?y", y, "?x" * (x == y))
        }
    # With a degree variable a path is matched whole, and without one it is taken apart.
    whole = "?r/" * (bool(constants) or random.random() < 0.5)
    terms = [it if it[0] == "?" else f"ex:{it}" for it in (start, end)]
    query = f"""{DEFINITIONS} SELECT ({terms[0]} AS ?s) ({terms[1]} AS ?o) {graphs}
        {{ {terms[0]} {whole}{path_reference.written(path)} {terms[1]} }}
        WITH {threshold} UNDER {logic}"""
    for why in (False, True):
        rows = by_key(list(db.query(query, why=why)), ["?s", "?o"])
        degrees = {key: it for key, (it, _) in expected.items()}
        assert {key: it.degree for key, it in rows.items()} == close_to(degrees), (why, query)
    for key, row in rows.items():
        (degree, steps), cited = expected[key], edges_of(row.why)
        assert fits(cited, [Route(*key, steps)]), (key, cited, query)
        if steps and not is_graded:
            assert reduce(LOGICS[logic], (it[3] for it in cited)) == degree, (key, cited, query)
