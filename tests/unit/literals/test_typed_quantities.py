"""Typed quantities, by the specifications of UCUM and of the CDT datatypes."""

import math
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from ucumvert import PintUcumRegistry

from fst_neo4j import Literal, Quantity
from fst_neo4j.literals.meanings import to_python
from fst_neo4j.literals.quantity_datatypes import QUANTITY_DATATYPES
from fst_neo4j.literals.quantity_text import parse_quantity, typed_quantity
from fst_neo4j.model.ucum.essence import essence
from fst_neo4j.model.units import known_unit
from fst_neo4j.model.vocabulary import CDT, QUANTITY
from fst_neo4j.schema.records import term_record

W3ID = "https://w3id.org/cdt/"


def value(text):
    quantity = typed_quantity(text, QUANTITY)
    return quantity and (quantity.amount, quantity.dimension)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("5 har", "5 ha"),
        ("50 %", "0.5 1"),
        ("50 %{vol}", "0.5"),
        ("3 {RBC}", "3 m/m"),
        ("1 mm[Hg]", "133.322 Pa"),
        ("60 /min", "1 Hz"),
        ("1 /s.m", "1 m/s"),
        ("1 /(s.m)", "1 s-1.m-1"),
        ("1 kg/(m/(s.K))", "1 kg.s.K/m"),
        ("4 10*3/uL", "4 10^+9/L"),
        ("1 2.5", "10"),
        ("1 2+10", "1024"),
        ("8 g/(8.h){shift}", "1 g/h"),
        ("1 dam", "10 m"),
        ("1 mg%", "10 mg/L"),
        ("1 KiBy", "8192 bit"),
        ("1 circ", "360 deg"),
        ("3600 ''", "1 deg"),
        ("3937 [ft_us]", "1200 m"),
        ("1 [gal_us]", "3.785411784 L"),
        ("1 [cyd_i]", "27 [ft_i]3"),
        ("1 [Cal]", "4.184 kJ"),
        ("10000 G", "1 T"),
        ("1 C", "1 A.s"),
        ("1 lx", "1 cd.sr/m2"),
        ("60 U", "1 ukat"),
        ("80 [degRe]", "100 Cel"),
        ("491.67 [degR]", "0 Cel"),
        ("1500 mCel", "1.5 Cel{air}"),
        ("10 dB[W]", "1 B[W]"),
        ("1 [IU]/L", "1 m[iU]/mL"),
        ("5 ft", "60 [in_i]"),
        ("1 mph", "1 [mi_i]/h"),
        ("+1.e3   m", ".1E+001 km"),
        ("1e200 m", "1e197 km"),
    ],
)
def test_equal_amounts(one, other):
    assert value(one) == value(other) is not None


def test_what_has_no_exact_conversion_compares_only_with_itself():
    units = ("1", "B", "Np", "B[W]", "B[kW]", "W", "[pH]", "mol/L", "[iU]", "[CFU]", "%[slope]")
    assert len({known_unit(it).dimension for it in (*units, "ph", "lx")}) == len(units) + 2


@pytest.mark.parametrize(
    "text",
    [
        *("5m", " 5 m", "5 m ", "5 ", "m", "5 m s", "5\tm", "INF m", "1,5 m", "\u0665 m", "5 KG"),
        *("5 m/", "5 m..s", "5 //s", "5 (m", "5 m)", "5 ()", "5 (m)2", "5 k(m)", "5 m(s)", "5 12a"),
        *("5 m/0", "5 {a", "5 {a}m", "5 {a}2", "5 {é}", "5 [in_i", "5 k[in_i]", "5 kh", "5 kkg"),
        *("5 Cel/h", "5 Cel2", "5 /[pH]", "5 dB/km", "5 Cel/Cel"),
        *("1e999 m", "1e-999 m", "1e299 Ym", "1e99999999999 m", "1 10*999", "1 Ym9", "1 m100"),
        "1 " + "(" * 5000 + "m" + ")" * 5000,
        "9" * 5000 + " m",
    ],
    ids=lambda it: it[:20],
)
def test_a_text_outside_the_grammar_or_the_limits_has_no_value(text):
    assert term_record(Literal(text, QUANTITY), "wgs84")["kind"] == "other"


def test_the_sizes_of_ucums_units_agree_with_those_of_pint():
    registry = PintUcumRegistry()
    differing = {
        code
        for code, atom in essence().atoms.items()
        if not (atom.is_special or atom.is_arbitrary)
        and not math.isclose(
            registry.from_ucum(code).to_base_units().magnitude,
            known_unit(code).factor,
            rel_tol=1e-5,
        )
    }
    # Pint reads these as other units, such as `'` as a minute of time, or defines them otherwise.
    assert differing <= {
        *("'", "''", "Mx", "G", "Oe", "ph", "[cft_i]", "[cyd_i]", "[rd_br]", "[ch_br]", "[lk_br]"),
        *("[didot]", "[cicero]", "cal_[15]", "[Cal]", "[Btu]", "[in_i'H2O]", "[in_i'Hg]", "g%"),
        "[LPF]",
    }


@pytest.mark.parametrize("namespace", [CDT, W3ID])
@pytest.mark.parametrize(
    ("datatype", "allowed", "refused"),
    [
        ("length", "[nmi_i]", "min"),
        ("area", "har", "m"),
        ("speed", "km/h", "m/s2"),
        ("temperature", "[degF]", "J"),
        ("pressure", "dB[SPL]", "dB"),
        ("dimensionless", "%", "m"),
        ("dimensionless", "dB", "[iU]"),
        ("dimensionless", "By", "rad"),
        ("angle", "gon", "sr"),
        ("electricResistance", "kV/A", "S"),
        ("illuminance", "lm/m2", "cd/m2"),
        ("ucum", "[iU]", "apples"),
    ],
)
def test_a_datatype_allows_the_units_of_its_dimension(namespace, datatype, allowed, refused):
    assert typed_quantity(f"2 {allowed}", namespace + datatype) == Quantity(2, allowed)
    assert typed_quantity(f"2 {refused}", namespace + datatype) is None


def test_every_datatype_allows_some_unit():
    units = [*essence().atoms, "m/s"]
    assert len(QUANTITY_DATATYPES) == 2 * 34
    for datatype in QUANTITY_DATATYPES:
        assert any(typed_quantity(f"1 {unit}", datatype) for unit in units), datatype


@pytest.mark.parametrize("text", ["221 B", "5 har", "40 %", "72 /min", "3 cd", "5  m", "5"])
def test_other_than_everyday_units_need_a_datatype_and_stay_literals_in_python(text):
    assert parse_quantity(text) is None
    assert value(text)
    assert to_python(Literal(text, QUANTITY)) == Literal(text, QUANTITY)


@pytest.mark.parametrize(
    ("unit", "stored"),
    [("V", "m2.kg.s-3.A-1"), ("bit/mol.deg.K", "K.mol-1.rad.bit"), ("m/m", ""), ("°F", "K")],
)
def test_a_dimension_is_written_as_the_first_release_stored_it(unit, stored):
    assert known_unit(unit).dimension == stored


PIECES = [*"mYygB09-+./()%'µ", "Cel", "[pH]", "[iU]", "10*", "99", "{a}"]


@given(st.integers(-999, 999), st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text_can_be_stored(exponent, unit):
    record = term_record(Literal(f"1.5e{exponent} {unit}", QUANTITY), "wgs84")
    if record["kind"] != "other":
        assert 0 < record["value"] < math.inf
        assert 0 < record["magnitude"] < math.inf


def test_everyday_units_do_not_load_the_table():
    program = """
from fst_neo4j.literals.quantity_text import typed_quantity
from fst_neo4j.model.ucum.essence import essence
import sys
assert typed_quantity("5 km/h", "https://w3id.org/cdt/speed") and not essence.cache_info().misses
assert typed_quantity("5 har", "https://w3id.org/cdt/ucum") and "pint" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
