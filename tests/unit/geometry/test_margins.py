"""Signed distances between shapes, against a dense sampling of both."""

from itertools import permutations
from random import Random

import numpy as np
import pytest
import shapely

from fst_neo4j.geometry.distances import distance
from fst_neo4j.geometry.figures import read_figure
from fst_neo4j.geometry.margins import FAR, overhang, separation
from tests.support.blur_reference import haversine
from tests.support.seeds import seeds

RING = "POLYGON((0 0, 10 0, 10 10, 0 10, 0 0), (4 3, 6 3, 6 7, 4 7, 4 3))"
FIJI = (
    "MULTIPOLYGON(((178 -2, 180 -2, 180 2, 178 2, 178 -2)),"
    " ((-180 -2, -178 -2, -178 2, -180 2, -180 -2)))"
)


@pytest.mark.parametrize(
    ("a", "b", "out", "apart"),
    [
        ("POINT(1 5)", RING, -1, -1),
        ("POINT(5 5)", RING, 1, 1),
        ("POINT(13 14)", RING, 5, 5),
        ("LINESTRING(1 5, 9 5)", RING, 1, -2),
        ("POLYGON((3 2, 7 2, 7 8, 3 8, 3 2))", RING, 1, -(2**0.5)),
        ("POLYGON((1 1, 2 1, 2 2, 1 2, 1 1))", RING, -1, -2),
        ("LINESTRING(0 0, 3 4)", "POINT(0 0)", 5, 0),
        ("LINESTRING(0 0, 8 0)", "MULTIPOINT((0 3), (8 3))", 5, 3),
    ],
)
def test_margins_on_the_plane(a, b, out, apart):
    a, b = (read_figure(it, crs="planar") for it in (a, b))
    assert overhang(a, b, FAR, True) == pytest.approx(out, abs=1e-6)
    assert separation(a, b, FAR, True) == pytest.approx(apart, abs=1e-6)
    assert separation(b, a, FAR, True) == pytest.approx(apart, abs=1e-6)


def test_the_whole_globe_has_no_edge_and_nothing_is_near_what_is_empty():
    point, globe = read_figure("POINT(179.9 0)"), read_figure("MBR((-90, 90)(-180, 180))")
    assert overhang(point, globe, 50, True) == separation(point, globe, 50, True) == -FAR
    for pair in permutations((point, read_figure("POLYGON EMPTY"))):
        assert overhang(*pair, 50, True) == separation(*pair, 50, True) == FAR


def test_the_seam_at_the_antimeridian_is_no_edge():
    depth = -overhang(read_figure("POINT(179.9 1.5)"), read_figure(FIJI), FAR, True)
    assert depth == pytest.approx(haversine(0, 1.5, 0, 2))


@pytest.mark.parametrize(("reach", "expected"), [(4.9, FAR), (7.1, 7)])
def test_a_place_out_of_reach_is_not_measured(reach, expected):
    a, b = (read_figure(it, crs="planar") for it in ("POINT(17 5)", RING))
    assert overhang(a, b, reach, False) == separation(b, a, reach, False) == expected


@pytest.mark.parametrize("seed", seeds(12))
def test_a_point_is_as_far_as_the_search_among_edges_finds(seed):
    random = Random(seed)
    size = random.choice([0.01, 1, 80])
    line = shapely.LineString(
        [(random.uniform(-size, size) * 2, 5 + random.uniform(-size, size)) for _ in range(5)]
    )
    figure = read_figure(line.wkt)
    for _ in range(20):
        x, y = (random.uniform(-1.05, 1.05) * size for _ in range(2))
        point = read_figure(f"POINT({2 * x} {5 + y})")
        assert separation(point, figure, FAR, False) == pytest.approx(
            distance(point, figure), abs=1e-6
        )


def star(random):
    x, y, angles = random.uniform(0, 3), random.uniform(50, 53), np.linspace(0, 6, 7)
    radii = np.array([random.uniform(0.3, 3) for _ in angles])
    return shapely.Polygon(
        np.column_stack([x + radii * np.cos(angles), y + radii * np.sin(angles)])
    )


def signed_distances(of, to):
    west, south, east, north = of.bounds
    grid = np.stack(np.meshgrid(np.linspace(west, east, 50), np.linspace(south, north, 50)), -1)
    inside = grid[shapely.contains_xy(of, grid[..., 0], grid[..., 1])]
    points = np.concatenate([inside, shapely.get_coordinates(of.segmentize(0.03))])
    edge = shapely.get_coordinates(to.segmentize(0.02))
    nearest = haversine(points[:, :1], points[:, 1:], edge[:, 0], edge[:, 1]).min(1)
    return np.where(shapely.contains_xy(to, *points.T), -nearest, nearest)


@pytest.mark.parametrize("seed", seeds(24))
def test_margins_on_the_globe(seed):
    random = Random(seed)
    a, b = star(random), star(random)
    mine, its = signed_distances(a, b), signed_distances(b, a)
    figures = read_figure(a.wkt), read_figure(b.wkt)
    # A sample misses the best point by up to a cell, and overrates a distance by half a step.
    assert -1.2 < overhang(*figures, FAR, True) - mine.max() < 8
    assert -8 < separation(*figures, FAR, True) - min(mine.min(), its.min()) < 1.2
