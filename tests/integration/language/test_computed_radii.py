"""A distance against arithmetic on lengths, which runs in Cypher, checked with exact fractions."""

from fractions import Fraction as F
from itertools import product

import pytest

from tests.support.sparql import MISLED, ask, table

SIZES = {x: F(x % 7, 10) for x in range(0, 60, 3)}
"""The size of the event at each x. Many distances are exactly equal to a radius."""
REACH = {x: F(x * 250, 1000) for x in SIZES}


@pytest.fixture(scope="module")
def events(open_dataset):
    with open_dataset() as db:
        graph = db.graph(crs="planar")
        with db.transaction():
            for x, size in SIZES.items():
                graph.add(f"e{x}", "size", float(size), place=f"POINT({x} 0)")
                graph.add(f"e{x}", "x", x)
                db.update(f"INSERT DATA {{ ex:e{x} ex:reach {x * 250} m }}")
        yield db
        db.clear()


@pytest.mark.parametrize("sign", ["<", "<="])
@pytest.mark.parametrize(
    ("radius", "km"),
    [
        ("?m * 10 km", lambda x: SIZES[x] * 10),
        ("30000 m * ?m + 3 km", lambda x: SIZES[x] * 30 + 3),
        ("(?m + 1) * 1 mi", lambda x: (SIZES[x] + 1) * F("1.609344")),
        ("?reach / 2 - 750 m", lambda x: REACH[x] / 2 - F(3, 4)),
        ("?reach", REACH.get),
    ],
)
def test_the_pairs_within_a_computed_radius(events, radius, km, sign):
    text = f"""SELECT ?x ?y {{ ?a ex:size ?m ?l ; ex:x ?x ; ex:reach ?reach .
        ?b ex:size ?n ?k ; ex:x ?y FILTER (DISTANCE(?l, ?k) {sign} {radius}) }} ORDER BY ?x ?y"""
    expected = [
        (x, y)
        for x, y in product(SIZES, SIZES)
        if abs(x - y) < km(x) or (sign == "<=" and abs(x - y) == km(x))
    ]
    assert table(events.query(text)) == expected
    assert [(row["x"], row["y"]) for row in ask(events, text, MISLED)] == expected
    assert not events.explain(text).client_steps
