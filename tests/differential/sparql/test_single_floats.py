"""What Cypher computes of `xsd:float`s, against NumPy's single precision."""

import random

import numpy as np
import pytest

from fst_neo4j.model.vocabulary import XSD
from tests.support.sparql import load

_chance = random.Random(0)
# The first lie halfway between two floats, or have two shortest texts.
NUMBERS = [16777217.0, 16777219.0, 2097152.25, 0.1, 1e7, 0.001, 1e-5, 1.0, -2.5]
NUMBERS += [_chance.uniform(-1, 1) * 10 ** _chance.randint(-12, 12) for _ in range(150)]
FLOATS = list(map(np.float32, NUMBERS))


@pytest.fixture(scope="module")
def numbers(open_dataset):
    lines = (
        f'<urn:n{i}> <urn:i> {i} ; <urn:double> "{it!r}"^^<{XSD}double> ; '
        f'<urn:float> "{it!r}"^^<{XSD}float> .'
        for i, it in enumerate(NUMBERS)
    )
    with open_dataset() as db:
        load(db, "\n".join(lines))
        yield db
        db.clear()


def column(db, text):
    assert not db.explain(text).client_steps
    return [row.terms["v"] for row in db.query(text)]


@pytest.mark.parametrize(
    ("expression", "meant"),
    [
        ("xsd:float(?d)", lambda x: x),
        ("xsd:float(STR(?d))", lambda x: x),
        ("?f * ?f", lambda x: x * x),
        ("?f / 3", lambda x: x / np.float32(3)),
        ("0.1 - ?f", lambda x: np.float32(0.1) - x),
        ("ABS(?f + 16777217)", lambda x: abs(x + np.float32(16777217))),
    ],
)
def test_values_and_their_texts(numbers, expression, meant):
    where = "{ ?s <urn:i> ?i ; <urn:double> ?d ; <urn:float> ?f } ORDER BY ?i"
    values = column(numbers, f"SELECT ({expression} AS ?v) {where}")
    texts = column(numbers, f"SELECT (STR({expression}) AS ?v) {where}")
    # NumPy writes the shortest text too.
    assert [float(it.lexical) for it in values] == [float(str(meant(it))) for it in FLOATS]
    assert {it.datatype for it in values} == {XSD + "float"}
    assert [it.lexical for it in texts] == [it.lexical for it in values]


def test_a_sum_is_rounded_at_each_step(numbers):
    text = "SELECT (SUM(xsd:float(?i)) AS ?v) { VALUES ?i { 16777216 1 1 } }"
    [total] = column(numbers, text)
    assert float(total.lexical) == np.float32(16777216) + np.float32(1) + np.float32(1)
    [third] = column(numbers, "SELECT (AVG(xsd:float(?i)) AS ?v) { VALUES ?i { 0 0 1 } }")
    assert (third.lexical, third.datatype) == ("0.33333334", XSD + "float")


@pytest.mark.parametrize("kind", ["float", "double"])
@pytest.mark.parametrize(
    ("most", "expected"), [(3, ("3.0", "7.0", "1.5")), (0, ("0", "1", "0"))], ids=["some", "none"]
)
def test_the_total_of_nothing_is_an_integer(numbers, kind, most, expected):
    where = f"{{ ?s <urn:i> ?i FILTER (?i < {most}) BIND (xsd:{kind}(?i) AS ?x) }}"
    text = f"SELECT (SUM(?x) AS ?sum) (SUM(?x) * 2 + 1 AS ?more) (AVG(?x * 1.5) AS ?mean) {where}"
    [row] = numbers.query(text)
    assert tuple(it.lexical for it in row.terms.values()) == expected
    assert {it.datatype for it in row.terms.values()} == {XSD + (kind if most else "integer")}


@pytest.mark.parametrize(
    ("given", "text"), [("1e39", "INF"), ("1e-45", "1.0E-45"), ("-1e-50", "-0.0"), ("NaN", "NaN")]
)
def test_what_is_beyond_the_normal_range(numbers, given, text):
    listed = f'VALUES ?d {{ "{given}"^^xsd:double 1e0 }}'
    [row, _] = numbers.query(f"SELECT (xsd:float(?d) AS ?v) {{ {listed} }}")
    assert row.terms["v"].lexical == text
