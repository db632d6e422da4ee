"""IN ORDER and counted repetitions, on random graphs with cycles, open times and no times."""

import re
from collections import defaultdict
from fractions import Fraction
from itertools import compress, product
from math import prod
from random import Random

import pytest

from tests.support.logic_reference import LOGICS, local
from tests.support.path_reference import DEFINITIONS, ONE
from tests.support.paths import FEW_DEGREES, MANY_DEGREES, close_to
from tests.support.seeds import seeds
from tests.support.sparql import WAYS, ask
from tests.support.store import put, said
from tests.support.timed_route_reference import best_routes, random_links, random_path, written

ENDS = [("?x", "?y"), ("?x", "?y"), ("v1", "?y"), ("?x", "v2"), ("?x", "?x"), ("v0", "v3")]
ANY_SHAPE = ["/", "/", "|", "^", "+", "count", "count", "order", "order"]
WITH_A_VARIABLE = ("p", "q", "?e", "?e")
# Two moments are a microsecond apart, and the outer ones are too far for 64 bits of those.
DATES = (
    *("-9000000-01-01T00:00:00Z", "1949-12-31T23:59:59.999999Z", "1950-01-01T00:00:00Z"),
    *("2020-01-01T00:00:00.25Z", "2020-01-01T00:00:00.250001Z", "9000000-01-01T00:00:00Z"),
)


def text(graph, moment):
    return ".." if moment is None else f"{moment - 2}t" if graph == "ticks" else DATES[moment]


def statement(graph, link):
    time = "/".join(text(graph, it) for it in link[4:])
    return said(*link[:3], float(link.degree), time=None if time == "../.." else time)


@pytest.fixture(scope="module")
def data(shared_db):
    random = Random(4)
    links = {
        "dates": random_links(random, FEW_DEGREES),
        "more": random_links(random, MANY_DEGREES, count=7),
        "ticks": random_links(random, FEW_DEGREES),
        "small": random_links(random, FEW_DEGREES, vertices=3, count=8),
    }
    for name, listed in links.items():
        put(shared_db.graph(name), *(statement(name, it) for it in listed))
    return shared_db, links


def matching(found, start, end):
    return {
        (x, y, predicate): it
        for (x, y, predicate), it in found.items()
        if start in ("?x", x) and end in ("?y", y, "?x" * (x == y))
    }


def selection(start, path, end, sources):
    start, end = (it if it[0] == "?" else f"ex:{it}" for it in (start, end))
    graphs = " ".join(f"FROM {it}" for it in sources)
    return f"SELECT ({start} AS ?s) ({end} AS ?o) ?e {graphs} {{ {start} {path} {end} }}"


def by_key(rows):
    found = {tuple(local(row[it]) for it in "soe"): row for row in rows}
    assert len(found) == len(rows)
    return found


@pytest.mark.parametrize("seed", seeds(24))
def test_a_pair_has_its_strongest_route_and_why_gives_the_shortest_of_those(data, seed):
    db, links = data
    random = Random(seed)
    logic = random.choice(["MINIMUM", *LOGICS])
    threshold = random.choice(["0", "0", "0", "0.4"])
    sources = random.choice([["dates"], ["ticks"], ["dates", "more"]])
    seen, as_of = [(name, it) for name in sources for it in links[name]], ""
    if random.random() < 0.2:
        seen, as_of = [it for it in seen if 3 in it[1].moments], f'AS OF "{text(sources[0], 3)}"'
    expected = {}
    while not expected:
        start, end = random.choice(ENDS)
        path = [
            ("order", random_path(random, random.choice([1, 2, 3]), ["/", "|", "^", "+", "count"])),
            random_path(random, random.choice([2, 3]), [*ANY_SHAPE, "graded", "graded"]),
            ("order", random_path(random, random.choice([2, 3]), ANY_SHAPE, WITH_A_VARIABLE)),
            random_path(random, 1, ["count"], ["p", ("^", "p"), ("|", "p", "q"), ("/", "p", "q")]),
        ][seed % 4]
        settings = Fraction(threshold), [it for it in (start, end) if it[0] != "?"], LOGICS[logic]
        expected = matching(best_routes(path, [it for _, it in seen], *settings), start, end)
    # With a degree variable a path is matched whole, and without one it is taken apart.
    whole = "?r/" * ((bool(settings[1]) and seed % 4 == 1) or random.random() < 0.3)
    query = f"""{DEFINITIONS} {selection(start, whole + written(path), end, sources)}
        WITH {threshold} UNDER {logic} {as_of}"""
    degrees = close_to({key: it for key, (it, _) in expected.items()})
    for way, why in zip(random.sample(WAYS, 2), (False, True), strict=True):
        rows = by_key(ask(db, query, way, why=why))
        assert {key: it.degree for key, it in rows.items()} == degrees, (way, why, query)
    link_of = {statement(name, it).statement: it for name, it in seen}
    for key, row in random.sample(list(rows.items()), min(3, len(rows))):
        assert len(row.why) == expected[key][1], (key, query)
        if row.why:
            cited = [link_of[it] for it in row.why]
            assert best_routes(path, cited, *settings)[key] == expected[key], (key, query)


@pytest.mark.parametrize("seed", seeds(8))
def test_a_pair_is_as_probable_as_the_worlds_in_which_a_route_connects_it(data, seed):
    db, links = data
    random, listed, found = Random(seed), links["small"], {}
    while not found:
        start, end = random.choice(ENDS[:5])
        leaves = WITH_A_VARIABLE if seed % 3 == 2 else "ppq"
        path = random_path(random, 2, ["/", "|", "^", "bounded", "bounded", "order"], leaves)
        path = random.choice([("order", path), ("^", ("order", path))])
        if written(path).count("{") > 1 and re.search("[345]", written(path)):
            continue  # Its routes may be longer than the limit.
        constants = [it for it in (start, end) if it[0] != "?"]
        found = matching(best_routes(path, listed, 0, constants), start, end)
    chances = defaultdict(Fraction)
    for present in product(*([True] if it.degree == 1 else [True, False] for it in listed)):
        pairs = zip(listed, present, strict=True)
        chance = prod(it.degree if holds else 1 - it.degree for it, holds in pairs)
        world = [it._replace(degree=ONE) for it in compress(listed, present)]
        for key in matching(best_routes(path, world, 0, constants), start, end):
            chances[key] += chance
    query = selection(start, written(path), end, ["small"]) + " UNDER PROBABILITY"
    rows = by_key(list(db.query(query)))
    assert {key: it.degree for key, it in rows.items()} == close_to(chances), query
