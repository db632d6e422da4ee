import csv
from fractions import Fraction

import pytest

from tests.support.path_reference import EX
from tests.support.seeds import seeds

SEEDS = seeds(6)
FEW_DEGREES = [Fraction(it, 10) for it in (3, 5, 8, 10, 10)]
MANY_DEGREES = [Fraction(it, 100) for it in (*range(20, 100), *[100] * 20)]


def fill(graph, edges, folder):
    with (folder / "edges.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["subject", "predicate", "object", "degree", "time"])
        writer.writerows((*it[:3], float(it.degree), it.year) for it in edges)
    graph.load(folder / "edges.csv", replace=True)
    return graph


def short(term):
    return None if term is None else str(term).removeprefix(EX)


def degrees(result):
    """The degree of each row, which must come once."""
    names = [it for it in result.variables if it != "_degree"]
    rows = [(tuple(short(row.terms.get(it)) for it in names), row.degree) for row in result]
    assert len(rows) == len(dict(rows))
    return dict(rows)


def close_to(expected):
    return pytest.approx({key: float(it) for key, it in expected.items()}, abs=2e-12, rel=0)
