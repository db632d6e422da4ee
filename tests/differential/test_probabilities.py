"""UNDER PROBABILITY, against the enumeration of all worlds and against ProbLog."""

from collections import defaultdict
from fractions import Fraction
from itertools import compress, product
from math import prod
from random import Random

import pytest
from problog import get_evaluatable
from problog.program import PrologString

from tests.support import logic_reference as reference
from tests.support.logic_reference import LOGICS, edges_of, local
from tests.support.path_reference import ONE, Edge, random_edges
from tests.support.paths import close_to, fill
from tests.support.seeds import seeds
from tests.support.sparql import MISLED, ask

DEGREES = [Fraction(it) for it in ("0.2", "0.5", "0.5", "0.7", "0.9", "1")]


@pytest.fixture(scope="module")
def data(shared_db, tmp_path_factory):
    random, folder = Random(5), tmp_path_factory.mktemp("probabilities")
    edges = {it: random_edges(random, degrees=DEGREES, vertices=3, count=8) for it in "gh"}
    edges["large"] = random_edges(random, degrees=DEGREES, vertices=6, count=40)
    for name, listed in edges.items():
        fill(shared_db.graph(name), listed, folder)
    return shared_db, edges


def worlds(edges):
    for present in product(*([True] if it.degree == 1 else [True, False] for it in edges)):
        pairs = zip(edges, present, strict=True)
        chance = prod(it.degree if holds else 1 - it.degree for it, holds in pairs)
        yield chance, [it._replace(degree=ONE) for it in compress(edges, present)]


def degrees(rows, names):
    return {tuple(local(row[it[1:]]) for it in names): row.degree for row in rows}


@pytest.mark.parametrize("seed", seeds(14))
def test_a_row_is_as_probable_as_the_worlds_in_which_it_is_an_answer(data, seed):
    db, edges = data
    random = Random(seed)
    name, threshold, rows = random.choice("gh"), Fraction(random.choice(["0", "0", "0.4"])), {}
    while not rows:
        pattern = reference.random_pattern(random, random.choice([1, 2, 3]), positive=True)
        names = [it for it in sorted(reference.variables(pattern)) if random.random() < 0.5]
        rows = reference.Model(edges[name]).answer(pattern, names)
    chances = defaultdict(Fraction)
    for chance, world in worlds(edges[name]):
        for key in reference.Model(world).answer(pattern, names):
            chances[key] += chance
    form = f"SELECT {' '.join(names)}" if names else "ASK"
    query = f"""{form} FROM {name} {reference.written(pattern)}
        UNDER PROBABILITY WITH {float(threshold)}"""
    expected = close_to({key: it for key, it in chances.items() if it >= threshold})
    for way, why in (("optimised", True), (random.choice(["without passes", MISLED]), False)):
        assert degrees(ask(db, query, way, why=why), names) == expected, (way, query)


def test_why_is_the_most_probable_derivation(data):
    db, edges = data
    pattern = ("join", ("triple", "?a", "p", "?b"), ("triple", "?b", "q", "?c"))
    best = reference.Model(edges["large"], LOGICS["PRODUCT"]).answer(pattern, ["?a"])
    query = f"SELECT ?a FROM large {reference.written(pattern)} UNDER PROBABILITY"
    rows = list(db.query(query, why=True))
    assert len(rows) == len(best) > 2
    for row in rows:
        assert any(reference.fits(edges_of(row.why), it) for it in best[local(row["a"]),][1])


@pytest.mark.parametrize(
    ("names", "pattern", "rules"),
    [
        ("?a ?c", "?a ex:p/ex:p ?c", "a(A,C) :- p(A,B), p(B,C)."),
        ("?a", "?a ex:p ?b . ?b ex:q ?c . ?c ex:r ?d", "a(A) :- p(A,B), q(B,C), r(C,D)."),
        ("?a", "?a ex:p ?b ; ex:q ?c ; ex:r ?d", "a(A) :- p(A,B), q(A,C), r(A,D)."),
        (
            "?a",
            "?a ex:p|ex:q ?b . ?b ex:r/ex:p? ?a",
            "s(A,B) :- p(A,B); q(A,B). a(A) :- s(A,B), r(B,A). a(A) :- s(A,B), r(B,C), p(C,A).",
        ),
    ],
)
def test_problog_agrees(data, names, pattern, rules):
    db, edges = data
    facts = [f"{float(d)}::{p}({s},{o})." for s, p, o, d, _ in map(Edge._make, edges["large"])]
    goal = f"query(a({','.join('_' for _ in names.split())}))."
    program = PrologString("\n".join([*facts, rules, goal]))
    found = get_evaluatable("sdd").create_from(program).evaluate()
    expected = {tuple(map(str, term.args)): it for term, it in found.items() if it}
    rows = db.query(f"SELECT {names} FROM large {{ {pattern} }} UNDER PROBABILITY")
    assert len(expected) > 2
    assert degrees(rows, names.split()) == pytest.approx(expected, abs=1e-9)
