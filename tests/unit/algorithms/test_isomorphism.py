"""The searches for a mapping of blank nodes."""

from collections import Counter
from itertools import permutations, product
from random import Random

import pytest

from fst_neo4j.algorithms.isomorphism import isomorphic
from fst_neo4j.graph_ops.blank_mapping import Edge, Extent, labelled, maps_into


def as_edges(pairs):
    return [Edge(f"_:{s}", "p", f"_:{o}", Extent(1.0, None, None)) for s, o in pairs]


def nodes(pairs):
    return sorted({end for pair in pairs for end in pair})


def as_graph(pairs):
    return labelled({f"_:{node}": None for node in nodes(pairs)}, as_edges(pairs))


def embeds(small, large, distinct=True):
    fits = (lambda label, key: True) if distinct else None
    return maps_into(as_graph(small), as_edges(large), lambda *_: True, fits)


def shuffled(pairs, seed=0):
    random, names = Random(seed), nodes(pairs)
    h = dict(zip(names, random.sample(names, len(names)), strict=True))
    return random.sample([(h[s], h[o]) for s, o in pairs], len(pairs))


def test_the_searches_equal_trying_every_mapping():
    def holds(small, large, images):
        h = dict(zip(nodes(small), images, strict=True))
        return all((h[s], h[o]) in large for s, o in small)

    answers = Counter()
    for seed in range(600):
        random = Random(seed)
        small, large = (
            set(random.sample(list(product(range(n), repeat=2)), random.randint(2, n + 3)))
            if seed % 2
            else set(random.sample(list(permutations(range(n), 2)), random.randint(2, n + 3)))
            for n in (random.randint(4, 5), 5)
        )
        size = len(nodes(small))
        injective = any(holds(small, large, it) for it in permutations(nodes(large), size))
        anyhow = any(holds(small, large, it) for it in product(nodes(large), repeat=size))
        assert (embeds(small, large), embeds(small, large, False)) == (injective, anyhow), seed
        assert isomorphic(as_graph(small), as_graph(large)) == (
            injective and len(small) == len(large)
        )
        assert isomorphic(as_graph(large), as_graph(shuffled(list(large), seed)))
        answers[injective, anyhow] += 1
    assert min(answers.values()) > 50


def cycles(*lengths):
    return [((k, i), (k, (i + 1) % n)) for k, n in enumerate(lengths) for i in range(n)]


def torus(steps):
    moves = [(sign * dx, sign * dy) for dx, dy in steps for sign in (1, -1)]
    cells = product(range(4), repeat=2)
    return list({((x, y), ((x + dx) % 4, (y + dy) % 4)) for x, y in cells for dx, dy in moves})


def test_graphs_whose_nodes_all_look_alike_are_told_apart():
    rooks, shrikhande = torus([(1, 0), (2, 0), (0, 1), (0, 2)]), torus([(1, 0), (0, 1), (1, 1)])
    for one, other in ((rooks, shrikhande), (cycles(*[6] * 30), cycles(*[6] * 29, 3, 3))):
        assert not isomorphic(as_graph(one), as_graph(other))
        assert isomorphic(as_graph(one), as_graph(shuffled(one)))


@pytest.mark.parametrize(
    "pairs",
    [
        [(i, i + 1) for i in range(1000)],
        [(0, i) for i in range(1, 2000)],
        [(i // 2, i) for i in range(2, 512)],
        [(2 * i, 2 * i + 1) for i in range(1000)],
        cycles(*[3] * 100),
    ],
    ids=["list", "star", "tree", "pairs", "triangles"],
)
def test_large_symmetric_graphs_do_not_take_exponential_time(pairs):
    other = shuffled(pairs)
    assert isomorphic(as_graph(pairs), as_graph(other))
    assert embeds(pairs, other)
    assert not embeds(pairs, other[1:])
