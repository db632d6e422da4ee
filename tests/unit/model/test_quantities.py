from decimal import Decimal
from fractions import Fraction

import pytest

from fst_neo4j import Quantity
from fst_neo4j.literals.quantity_text import parse_quantity


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("1 km", "100000 cm"),
        ("65 kg", "65000 g"),
        ("36 km/h", "10 m/s"),
        ("1 [mi_i]", "5280 [ft_i]"),
        ("1 [in_i]", "2.54 cm"),
        ("1 [kn_i]", "1.852 km/h"),
        ("1 [lb_av]", "453.59237 g"),
        ("1 a", "365.25 d"),
        ("1 L", "1000 cm3"),
        ("1013 mbar", "1013 hPa"),
        ("1 N", "1 kg.m/s2"),
        ("0 Cel", "273.15 K"),
        ("212 [degF]", "100 Cel"),
        ("1.5e3 m", "1.5 km"),
    ],
)
def test_equal_amounts_by_the_definitions_of_ucum(one, other):
    one, other = parse_quantity(one), parse_quantity(other)
    assert (one.amount, one.dimension) == (other.amount, other.dimension)


@pytest.mark.parametrize(
    "text", ["1990s", "65kg", "65  kg", "65 KG", "65 k g", "3 apples", "kg", "1 m/", "1 /s/"]
)
def test_a_bare_quantity_is_a_number_one_space_and_a_known_unit(text):
    assert parse_quantity(text) is None


def test_conversion_is_exact_and_stays_within_a_dimension():
    assert parse_quantity("100 km/h").magnitude_in("m/s") == Fraction(250, 9)
    assert parse_quantity("-40 Cel").magnitude_in("[degF]") == -40
    with pytest.raises(ValueError, match="cannot be converted"):
        parse_quantity("65 kg").magnitude_in("m")


def test_a_quantity_is_a_ucum_literal_and_counts_as_its_magnitude():
    quantity = Quantity(Decimal("170"), "cm")
    assert str(quantity.literal()) == '"170 cm"^^<http://w3id.org/lindt/custom_datatypes#ucum>'
    assert float(quantity) == 170
