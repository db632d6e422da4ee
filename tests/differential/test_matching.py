"""Random patterns, against a search through all injective assignments."""

from fractions import Fraction
from itertools import pairwise, permutations
from random import Random

import pytest

from tests.support.path_reference import (
    DEFINITIONS,
    PREDICATES,
    Edge,
    pairs,
    random_edges,
    random_path,
    written,
)
from tests.support.paths import MANY_DEGREES, SEEDS, close_to, fill, short

VERTICES = [f"v{it}" for it in range(6)]


@pytest.fixture(scope="module")
def graphs(open_dataset, tmp_path_factory):
    """Two graphs, each with its edges. No triple has two statements of one degree."""
    random, folder, made = Random(2), tmp_path_factory.mktemp("matching"), []
    with open_dataset() as db:
        for name in ("left", None):
            edges = random_edges(random, degrees=MANY_DEGREES, vertices=len(VERTICES), count=30)
            edges = list({it[:4]: it for it in edges}.values())
            made.append((fill(db.graph(name), edges, folder), edges))
        yield made
        db.clear()


def random_pattern(random, names):
    ends = [random.sample(pair, 2) for pair in pairwise(names)]
    return [(start, random.choice(PREDICATES), end) for start, end in ends]


def text(pattern):
    return " . ".join(f"?{start} {written(path)} ?{end}" for start, path, end in pattern)


def assignments(pattern, edges, threshold):
    """Each as (bindings, the best statement of each triple, degree)."""
    best = {it[:3]: it for it in sorted(edges, key=lambda it: it.degree) if it.degree >= threshold}
    names = sorted({it for start, _, end in pattern for it in (start, end)})
    for vertices in permutations(VERTICES, len(names)):
        to = dict(zip(names, vertices, strict=True))
        found = [best.get((to[start], predicate, to[end])) for start, predicate, end in pattern]
        if all(found):
            yield to, frozenset(found), min(it.degree for it in found)


def edge(statement):
    year = int(str(statement.time)) if statement.time else None
    return Edge(*map(short, statement[:3]), Fraction(str(statement.degree)), year)


def edges_of(match):
    return frozenset(map(edge, match.statements))


def names_of(bindings):
    return frozenset((name, short(it)) for name, it in bindings.items())


def best_of(found):
    return dict(sorted(found, key=lambda it: it[1]))


def check(matches, identity, expected):
    assert [it.degree for it in matches] == sorted((it.degree for it in matches), reverse=True)
    assert len(matches) == len(expected)
    assert {identity(it): it.degree for it in matches} == close_to(expected)

    saved = matches.save("saved", replace=True)
    statements = [it for match in matches for it in match.statements]
    assert {(*it[:3], it.time): it.degree for it in saved.statements()} == best_of(
        ((*it[:3], it.time), it.degree) for it in statements
    )
    mu = {it.term: it.degree for it in saved.vertices()}
    assert all(it.degree <= min(mu[it.subject], mu[it.object]) for it in saved.statements())


@pytest.mark.parametrize("seed", SEEDS)
def test_select_and_project(graphs, seed):
    random = Random(seed)
    graph, edges = random.choice(graphs)
    pattern = random_pattern(random, random.choice(["abc", "abcd", "abca"]))
    threshold = random.choice([0, 0, Fraction(1, 2)])
    found = list(assignments(pattern, edges, threshold))
    expected = best_of((subgraph, degree) for _, subgraph, degree in found)
    check(graph.select(text(pattern), float(threshold)), edges_of, expected)

    keep = random.sample("abc", random.choice([1, 2]))

    def cut_down(to, subgraph):
        kept = {name: to[name] for name in keep}
        between = frozenset(it for it in subgraph if {it.subject, it.object} <= {*kept.values()})
        return between or names_of(kept)

    check(
        graph.project(text(pattern), keep, float(threshold)),
        lambda it: edges_of(it) or names_of(it.bindings),
        best_of((cut_down(to, subgraph), degree) for to, subgraph, degree in found),
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_join_and_left_join(graphs, seed):
    random = Random(f"join {seed}")
    (left, left_edges), (right, right_edges) = random.sample(graphs, 2)
    first = random_pattern(random, "ab")
    second = random_pattern(random, random.choice(["bc", "ab", "bca", "cd"]))
    threshold = random.choice([0, Fraction(1, 2)])
    paired, alone = {}, {}
    for to, _, degree in assignments(first, left_edges, threshold):
        found = {
            names_of(to | other): min(degree, its)
            for other, _, its in assignments(second, right_edges, threshold)
            if to | other == other | to
        }
        paired |= found
        alone |= {} if found else {names_of(to): degree}
    operands = right, text(first), text(second), float(threshold)
    check(left.join(*operands), lambda it: names_of(it.bindings), paired)
    check(left.left_join(*operands), lambda it: names_of(it.bindings), paired | alone)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_path_contributes_a_route_that_alone_has_its_degree(graphs, seed):
    random = Random(f"route {seed}")
    graph, edges = random.choice(graphs)
    path = (random.choice("+*?"), random_path(random, 2, graded=seed % 2))
    for pattern, end in ((f"ex:v0 {written(path)} ?y", 0), (f"?y {written(path)} ex:v0", 1)):

        def degrees(among, end=end):
            found = pairs(path, among, constants=["v0"]).items()
            return {pair[1 - end]: degree for pair, degree in found if pair[end] == "v0"}

        matches, expected = graph.select(DEFINITIONS + pattern), degrees(edges)
        routes = {edges_of(it) for it in matches}
        found = {short(it.bindings["y"]): it for it in matches}
        assert len(routes) == len(found) == len(matches)
        for vertex, degree in expected.items():
            # Two ends whose routes have the same statements are one subgraph.
            candidates = [edges_of(found[vertex])] if vertex in found else routes
            assert any(degrees(it).get(vertex) == degree for it in candidates), pattern
        assert {vertex: it.degree for vertex, it in found.items()} == close_to(
            {vertex: expected[vertex] for vertex in found}
        )
