"""Whatever the index and the boxes leave out, the answers are those of testing every pair."""

import random
from itertools import product

import pyproj
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fst_neo4j.geometry.distances import distance
from fst_neo4j.geometry.figures import read_figure

SPHERE = pyproj.Geod(a=6371.0088, b=6371.0088)
GRID = list(product(range(-180, 181, 30), range(-90, 91, 15)))


def scattered(count):
    chance = random.Random(7)
    for _ in range(count):
        x, y = chance.choice([-180, 150, chance.randint(-180, 150)]), chance.randint(-90, 60)
        east, north = (start + chance.choice([1, 3, 30]) for start in (x, y))
        yield chance.choice(
            [
                shapely.Point(east, north),
                shapely.LineString([(x, north), (east, y)]),
                shapely.Polygon([(x, y), (east, y), (x, north)]),
                shapely.box(x, y, east, north),
            ]
        )


SHAPES = list(scattered(40))


@pytest.fixture(scope="module")
def globe(open_dataset, tmp_path_factory):
    """`ex:fix` has enough statements to get an index."""
    rows = [f"s,fix,{i},POINT({x} {y})" for i, (x, y) in enumerate(GRID)]
    rows += [f's,area,{i},"{shape.wkt}"' for i, shape in enumerate(SHAPES)]
    path = tmp_path_factory.mktemp("globe") / "globe.csv"
    path.write_text("\n".join(["subject,predicate,object,place", *rows]), encoding="utf-8")
    with open_dataset() as db:
        db.load(path)
        yield db
        db.clear()


def pairs(db, pattern, **params):
    return sorted((row["i"], row["j"]) for row in db.query(f"SELECT ?i ?j {{ {pattern} }}", params))


@settings(max_examples=20, deadline=None)
@given(st.integers(-180, 180), st.integers(-90, 90), st.integers(0, 25000))
@example(180, 0, 11000)
@example(0, 90, 100)
@example(0, -72, 21000)
@example(-179, 80, 2000)
def test_points_within_any_radius(globe, x, y, km):
    pattern = "?s ex:fix ?i ?l FILTER (DISTANCE(?l, ?centre) < ?km)"
    found = pairs(globe, pattern, centre=f"POINT({x} {y})", km=km + 0.5)
    assert found == [(i, None) for i, at in enumerate(GRID) if SPHERE.inv(x, y, *at)[2] < km + 0.5]


@pytest.mark.parametrize("km", [1, 1700, 11000])
def test_a_join_of_points(globe, km):
    pattern = "?s ex:fix ?i ?l . ?t ex:fix ?j ?m FILTER (?i < 26 && DISTANCE(?l, ?m) < ?km)"
    assert pairs(globe, pattern, km=km) == [
        (i, j)
        for (i, a), (j, b) in product(enumerate(GRID[:26]), enumerate(GRID))
        if SPHERE.inv(*a, *b)[2] < km
    ]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("geof:sfIntersects(?l, ?m)", shapely.intersects),
        ("WITHIN(?l, ?m)", shapely.covered_by),
        (
            "DISTANCE(?l, ?m) < 900 km",
            lambda a, b: distance(read_figure(a.wkt), read_figure(b.wkt)) < 900,
        ),
    ],
)
def test_a_join_of_shapes(globe, condition, holds):
    assert pairs(globe, f"?s ex:area ?i ?l . ?t ex:area ?j ?m FILTER ({condition})") == [
        (i, j) for (i, a), (j, b) in product(enumerate(SHAPES), repeat=2) if holds(a, b)
    ]


def test_a_join_starts_from_the_box_and_not_from_a_constant(globe):
    query = "SELECT ?i { ex:s ex:area ?j ?m . ex:s ex:fix ?i ?l FILTER WITHIN(?l, ?m) }"
    assert "CALL (box)" in str(globe.explain(query).cypher[0])
    assert sorted(row["i"] for row in globe.query(query)) == [
        i for i, at in enumerate(GRID) for shape in SHAPES if shape.covers(shapely.Point(at))
    ]


def test_a_place_that_was_just_written_is_found(globe):
    query = 'ASK { ?s ex:fix ?i ?l FILTER WITHIN(?l, "MBR((1, 2)(1, 2))") }'
    assert not globe.query(query)
    globe.update('INSERT DATA { ex:new ex:fix 0 "POINT(1.5 1.5)" }')
    assert globe.query(query)
    globe.update("DELETE DATA { ex:new ex:fix 0 }")
