import math

import pytest

from fst_neo4j import DataError, Literal
from fst_neo4j.model.degrees import as_degree, degree_literal


@pytest.mark.parametrize(
    ("value", "degree"),
    [(0, 0), (1, 1), ("0.25", 0.25), (0.1 + 0.2, 0.3), (0.9999999999999998, 1), (4e-13, 0)],
)
def test_degrees_are_rounded_to_twelve_places(value, degree):
    assert as_degree(value) == degree


@pytest.mark.parametrize("value", [-0.1, 1.01, math.nan, math.inf, 10**400, "high", "", None])
def test_what_is_no_degree_is_refused(value):
    with pytest.raises(DataError, match="is not a degree"):
        as_degree(value)


@pytest.mark.parametrize(
    ("value", "text"), [(1, "1.0"), (-0.0, "0.0"), (0.8, "0.8"), (1e-12, "0.000000000001")]
)
def test_a_degree_appears_as_a_decimal(value, text):
    decimal = "http://www.w3.org/2001/XMLSchema#decimal"
    assert degree_literal(as_degree(value)) == Literal(text, decimal)
