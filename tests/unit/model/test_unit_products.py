from fractions import Fraction

import pytest

from fst_neo4j.model.unit_products import unit_product
from fst_neo4j.model.units import find_unit


def product(text):
    """`km h^-1` is kilometres times hours to the power of -1."""
    parts = (part.partition("^") for part in text.split())
    return unit_product(*((unit, Fraction(power or 1)) for unit, _, power in parts))


@pytest.mark.parametrize(
    ("factors", "number", "unit"),
    [
        ("km h^-1", "1", "km/h"),
        ("kg m^-1 m^-1", "1", "kg/m2"),
        ("km m", "1/1000", "km2"),
        ("km/h min", "1/60", "km"),
        ("km m^-1", "1000", ""),
        ("h^-1", "1", "h-1"),
        ("h^-1 km", "1", "km/h"),
        ("m.s^-2", "1", "m-2.s-2"),
        ("kn h", "1", "nmi"),
        ("min knots", "1/60", "nmi"),
        ("mi mph^-1", "1", "h"),
        ("kn kg", "1", "kn.kg"),
        ("kWh h^-1", "1", "kW"),
        ("kW h", "1", "kW.h"),
        ("N m", "1", "N.m"),
        ("L km^-1", "1", "L/km"),
        ("m3 L^-1", "1000", ""),
        ("Hz min", "60", ""),
        ("m2^1/2", "1", "m"),
        ("km2^1/2", "1", "km"),
        ("ha^1/2", "100", "m"),
        ("L^1/3", "1/10", "m"),
        ("km^0", "1", ""),
        ("% kg", "1/100", "kg"),
        ("/min h", "60", ""),
        ("10*3/uL mL", "1000000", ""),
        ("g/(8.h) d", "3", "g"),
        ("{cars} h^-1", "1", "h-1"),
        ("Cel", "1", "Cel"),
        ("K h^-1", "1", "K/h"),
    ],
)
def test_a_product_is_written_in_everyday_units(factors, number, unit):
    assert product(factors) == (Fraction(number), unit)
    assert not unit or find_unit(unit)


def test_other_units_of_ucum_keep_their_symbols():
    assert product("mm[Hg] h^-1") == (1, "mm[Hg]/h")
    assert product("[IU]/L mL") == (Fraction(1, 1000), "[IU]")
    assert product("m^12") == (1, "m12")
    assert unit_product(("", Fraction(1)), ("s", Fraction(-1))) == (1, "s-1")


@pytest.mark.parametrize(
    "factors",
    [
        *("m^1/2", "km.m^1/2", "[acr_us]^1/2", "Cel m", "Cel^2", "Cel Cel^-1", "dB m^-1"),
        *("[pH]^-1", "m^100", "m50 m50", "km^40", "m^1/1000", "m^1000000000000", "apples m"),
    ],
)
def test_a_product_without_an_exact_result_is_refused(factors):
    with pytest.raises(ValueError, match=r"unit|scale"):
        product(factors)
