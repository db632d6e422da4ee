"""Units by their IRIs. The sizes are those of QUDT's vocabulary and of EPSG's register."""

import pytest
from pyproj.database import get_units_map

from fst_neo4j import QueryError
from fst_neo4j.geometry.kilometres import kilometres_in, square_kilometres_in
from fst_neo4j.model.units import find_named_unit, unit_symbol

QUDT = "http://qudt.org/vocab/unit/"
OM = "http://www.ontology-of-units-of-measure.org/resource/om-2/"
OGC = "http://www.opengis.net/def/uom/OGC/1.0/"


@pytest.mark.parametrize(
    ("iri", "symbol"),
    [
        (QUDT + "MIN", "min"),
        (QUDT + "MI_N", "[nmi_i]"),
        (QUDT + "KiloM", "km"),
        (QUDT + "MegaM", "Mm"),
        (QUDT + "MilliM", "mm"),
        (QUDT + "FT_US", "[ft_us]"),
        (QUDT + "ARCMIN", "'"),
        (QUDT + "KiloM2", "km2"),
        (QUDT + "KiloGM", "kg"),
        (QUDT + "KN", "[kn_i]"),
        (QUDT + "DEG_C", "Cel"),
        (QUDT + "K-M", "K.m"),
        (QUDT + "KiloM-PER-HR", "km/h"),
        (QUDT + "KiloGM-PER-M2-SEC", "kg/m2/s"),
        (QUDT + "PER-MIN", "/min"),
        (QUDT + "C-M", None),
        (QUDT + "MilliIN", None),
        (QUDT + "DEG_C-PER-HR", None),
        (OM + "minute-Time", "min"),
        (OM + "mile-StatutePerHour", "[mi_i]/h"),
        (OM + "metrePerSecond-TimeSquared", "m/s2"),
        (OM + "squareKilometre", "km2"),
        (OM + "foot-USSurvey", "[ft_us]"),
        (OM + "ampere", "A"),
        (OM + "percent", "%"),
        (OM + "rad", "RAD"),
        (OGC + "metre", "m"),
        (OGC + "GridSpacing", None),
        ("Nautical Miles", "[nmi_i]"),
        ("square_km", "km2"),
        ("KM", "km"),
        ("Mm", "Mm"),
        ("ms", "ms"),
        ("", None),
    ],
)
def test_the_symbol_of_a_name(iri, symbol):
    assert unit_symbol(iri) == symbol


def test_the_codes_of_epsg_agree_with_its_register():
    sizes = {it.code: it.conv_factor for it in get_units_map("EPSG").values()}
    found = {code: find_named_unit(f"urn:ogc:def:uom:EPSG::{code}") for code in sizes}
    known = {code: float(unit.factor) for code, unit in found.items() if unit}
    assert len(known) > 15
    assert known == pytest.approx({code: sizes[code] for code in known}, rel=1e-12)


def test_an_acre_is_the_international_one():
    assert square_kilometres_in(QUDT + "AC") == pytest.approx(4046.8564224e-6, rel=1e-12)


@pytest.mark.parametrize("iri", [QUDT + "MIN", QUDT + "K-M", QUDT + "C-M2", OM + "rad", "ms"])
def test_other_dimensions_measure_no_shapes(iri):
    with pytest.raises(QueryError, match="unit"):
        kilometres_in(iri, "wgs84")
    with pytest.raises(QueryError, match="unit"):
        square_kilometres_in(iri)
