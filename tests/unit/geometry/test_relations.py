import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from fst_neo4j import QueryError
from fst_neo4j.geometry import allen, overlay
from fst_neo4j.geometry.figures import matrix, read_figure
from fst_neo4j.geometry.topology import GEOSPARQL, STRDFS, WITHIN, Implies
from fst_neo4j.literals.place_text import as_place, parse_place
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.times import Interval

SQUARE = "POLYGON((0 0, 4 0, 4 4, 0 4, 0 0))"

corners = st.tuples(st.integers(0, 4), st.integers(0, 4))
simple = (
    corners.map(shapely.Point)
    | st.lists(corners, min_size=2, max_size=2, unique=True).map(shapely.LineString)
    | st.lists(corners, min_size=3, max_size=5).map(lambda at: shapely.MultiPoint(at).convex_hull)
    | st.lists(corners, min_size=2, max_size=3, unique=True).map(shapely.MultiPoint)
)


def holding(family, a, b, prefix=""):
    found = matrix(read_figure(a), read_figure(b))
    return [name for name in family if name.startswith(prefix) and family[name].holds(found)]


@pytest.mark.parametrize(
    ("other", "strdfs", "egenhofer", "rcc8"),
    [
        ("MBR((5, 6)(5, 6))", "Disjoint", "ehDisjoint", "rcc8dc"),
        ("MBR((0, 4)(0, 4))", "Equals", "ehEquals", "rcc8eq"),
        ("MBR((0, 4)(4, 6))", "Meet", "ehMeet", "rcc8ec"),
        ("MBR((1, 2)(1, 2))", "Contains", "ehContains", "rcc8ntppi"),
        ("MBR((0, 2)(1, 2))", "Covers", "ehCovers", "rcc8tppi"),
        ("MBR((-1, 5)(-1, 5))", "Inside", "ehInside", "rcc8ntpp"),
        ("MBR((0, 5)(-1, 5))", "CoveredBy", "ehCoveredBy", "rcc8tpp"),
        ("MBR((2, 6)(2, 6))", "Overlap", "ehOverlap", "rcc8po"),
    ],
)
def test_the_three_families_agree_on_regions(other, strdfs, egenhofer, rcc8):
    assert holding(STRDFS, SQUARE, other) == [strdfs]
    assert holding(GEOSPARQL, SQUARE, other, "eh") == [egenhofer]
    assert holding(GEOSPARQL, SQUARE, other, "rcc8") == [rcc8]


@pytest.mark.parametrize(
    ("a", "b", "name"),
    [
        ("POINT(1 1)", "POINT(1 1)", "Equals"),
        ("POINT(0 1)", SQUARE, "Meet"),
        ("LINESTRING(0 0, 4 0)", SQUARE, "Meet"),
        ("LINESTRING(0 0, 1 1)", SQUARE, "CoveredBy"),
        ("LINESTRING(0 0, 2 2)", "LINESTRING(0 2, 2 0)", "Overlap"),
        ("0 < L < 4 and D = 1 and 5m < H < 9m", "POINT(1 0)", "Meet"),
    ],
)
def test_strdfs_relations_of_points_and_lines(a, b, name):
    assert holding(STRDFS, a, b) == [name]


@settings(max_examples=300, deadline=None)
@given(simple, simple)
def test_relations_of_any_pair(a, b):
    found = matrix(read_figure(a.wkt), read_figure(b.wkt))
    for name, relation in GEOSPARQL.items():
        if name.startswith("sf"):
            assert relation.holds(found) == getattr(shapely, name[2:].lower())(a, b), name
    assert WITHIN.holds(found) == a.covered_by(b)

    (name,) = holding(STRDFS, a.wkt, b.wkt)
    converses = {"Inside": "Contains", "CoveredBy": "Covers"}
    converses |= {second: first for first, second in converses.items()}
    assert holding(STRDFS, b.wkt, a.wkt) == [converses.get(name, name)]

    implied = {
        Implies.NOTHING: True,
        Implies.CONTACT: a.intersects(b),
        Implies.FIRST_IN_SECOND: a.covered_by(b),
        Implies.SECOND_IN_FIRST: a.covers(b),
    }
    for relation in (*GEOSPARQL.values(), *STRDFS.values(), WITHIN):
        assert implied[relation.implies] or not relation.holds(found)


@settings(max_examples=100, deadline=None)
@given(simple.map(as_place), simple.map(as_place))
def test_overlay_agrees_with_covering(a, b):
    assert overlay.covers(a, b) == a.geometry.covers(b.geometry)
    assert (overlay.intersection(a, b) is None) == a.geometry.disjoint(b.geometry)
    assert (overlay.difference(b, a) is None) == overlay.covers(a, b)
    assert overlay.union(a, a) == overlay.intersection(a, a) == a


def test_overlay_gives_canonical_places():
    left, right = parse_place("MBR((0, 4)(0, 2))"), parse_place("MBR((0, 4)(2, 4))")
    assert overlay.union(left, right) == parse_place(SQUARE)
    assert overlay.difference(parse_place(SQUARE), left) == right
    low, high = (parse_place(f"L = 1 and D = 1 and {span}") for span in ("0<H<5", "3<H<9"))
    assert overlay.intersection(low, high).altitude == (3, 5)
    assert overlay.covers(left, low)
    assert not overlay.covers(high, low)
    with pytest.raises(QueryError, match="planar"):
        overlay.covers(left, parse_place(SQUARE, "planar"))


@pytest.mark.parametrize(
    ("a", "b", "name"),
    [
        ("2019-03", "2019-04", "Meets"),
        ("2019-03", "2019-05", "Before"),
        ("2019-03", "2019", "During"),
        ("2019-01", "2019", "Starts"),
        ("2019", "2019-12", "FinishedBy"),
        ("../2019", "2018/..", "Overlaps"),
        ("2019/..", "2018/..", "Finishes"),
        ("1t/5t", "5t/9t", "Meets"),
        ("5t", "5t/9t", "Starts"),
        ("5t", "1t/5t", "Finishes"),
        ("6t", "5t", "MetBy"),
        ("5t", "5t", "Equals"),
    ],
)
def test_allen(a, b, name):
    assert allen.relation(parse_time(a), parse_time(b)) == name


def test_allen_has_thirteen_relations_and_one_axis():
    times = [Interval(start, end, True) for start in range(6) for end in range(start, 6)]
    assert {allen.relation(a, b) for a in times for b in times} == set(allen.RELATIONS)
    assert len(allen.RELATIONS) == 13
    with pytest.raises(QueryError, match="ticks"):
        allen.relation(times[0], parse_time("2019"))
