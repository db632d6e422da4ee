from itertools import product
from math import prod
from random import Random

import pytest

from fst_neo4j.algorithms.lineages import probability


def counted(clauses, chances):
    return probability(clauses, chances, lambda: None)


@pytest.mark.parametrize("seed", range(10))
def test_random_formulas_have_the_probability_of_their_worlds(seed):
    random = Random(seed)
    for _ in range(20):
        chances = {it: random.choice([0.1, 0.5, 0.8, 1.0]) for it in range(8)}
        sizes = random.choices([1, 2, 2, 3, 3, 4], k=random.randint(1, 10))
        clauses = [random.choices(range(8), k=it) for it in sizes]
        expected = sum(
            prod(chances[it] if holds else 1 - chances[it] for it, holds in enumerate(world))
            for world in product([False, True], repeat=8)
            if any(all(world[it] for it in clause) for clause in clauses)
        )
        assert counted(clauses, chances) == pytest.approx(expected, abs=1e-14), clauses


def test_a_product_of_alternatives_needs_no_expansion():
    clauses = product(range(40), range(40, 80), range(80, 120))
    chances = dict.fromkeys(range(120), 0.02)
    assert counted(clauses, chances) == pytest.approx((1 - 0.98**40) ** 3)


def test_a_long_chain_is_no_deeper_than_python_allows():
    # The probability that no two neighbours hold, by whether the last event does.
    without, with_last = 1.0, 0.0
    for _ in range(600):
        without, with_last = (without + with_last) * 0.97, without * 0.03
    clauses, chances = [(it, it + 1) for it in range(599)], dict.fromkeys(range(600), 0.03)
    assert counted(clauses, chances) == pytest.approx(1 - without - with_last)
