"""Generated tracks, also across the antimeridian and by the poles, against dense samples."""

import random

import numpy
import pytest
import shapely
from pyproj import Geod

from fst_neo4j.geometry.figures import read_figure
from fst_neo4j.geometry.tracks import clipping, encounters, motion
from fst_neo4j.geometry.tracks.assembly import Report, assemble
from fst_neo4j.model.tracks.moving_points import Fix, Track, fix_at
from tests.support.seeds import seeds

SPHERE = Geod(a=6371.0088, f=0)
HOUR = 3_600_000_000
MOMENTS = numpy.arange(0, 60 * HOUR, HOUR // 360)
SCENES = [(-70, 25, 3), (179, -20, 4), (0, 80, 60), (0, 0, 170)]


def generated(chance, x, y, reach):
    hours = sorted(chance.sample(range(60), chance.randint(4, 9)))
    fixes = []
    for hour in hours:
        east = (x + chance.uniform(-reach, reach) + 180) % 360 - 180
        north = chance.uniform(max(y - reach, -90), min(y + reach, 90))
        stays = fixes and chance.random() < 0.15
        fixes.append(Fix(hour * HOUR, *(fixes[-1][1:3] if stays else (east, north))))
    cut = chance.randrange(len(fixes))
    return Track(tuple(filter(None, (tuple(fixes[:cut]), tuple(fixes[cut:])))), "wgs84")


def sampled(track):
    """Longitude and latitude at each of the moments, or NaN."""
    found = numpy.full((2, len(MOMENTS)), numpy.nan)
    for piece in track.pieces if track else ():
        times, xs, ys, _ = zip(*piece, strict=True)
        within = (times[0] <= MOMENTS) & (times[-1] >= MOMENTS)
        xs = numpy.interp(MOMENTS[within], times, numpy.unwrap(xs, period=360))
        found[:, within] = (xs + 180) % 360 - 180, numpy.interp(MOMENTS[within], times, ys)
    return found


def apart(a, b):
    return SPHERE.inv(*sampled(a), *sampled(b))[2]


def assert_is_the_part(part, whole, expected):
    assert (~numpy.isnan(sampled(part)[0]) == expected).all()
    assert numpy.nanmax(apart(part, whole), initial=0) < 1e-4


@pytest.mark.parametrize("seed", seeds(120))
def test_approach_and_near(seed):
    chance = random.Random(seed)
    a, b = (generated(chance, *SCENES[seed % 4]) for _ in "ab")
    distances, least = apart(a, b), encounters.approach(a, b)
    if numpy.isnan(distances).all():
        assert least is None and encounters.near(a, b, 30_000) is None
        return
    step = numpy.nanmax(numpy.abs(numpy.diff(distances)), initial=0)
    assert numpy.nanmin(distances) - step - 1e-6 <= least <= numpy.nanmin(distances) + 1e-6
    km = chance.uniform(least, numpy.nanmax(distances)) + 0.01
    assert_is_the_part(encounters.near(a, b, km), a, distances <= km)
    assert encounters.near(a, b, least + 1e-6) and not encounters.near(a, b, least - 1e-3)


@pytest.mark.parametrize("seed", seeds(120))
def test_clip(seed):
    chance = random.Random(seed)
    track = generated(chance, *SCENES[seed % 4])
    size = min(SCENES[seed % 4][2], 30)
    discs = [shapely.Point(it.x + 0.1, it.y).buffer(size / 2, 3) for it in track.fixes[::2]]
    area = shapely.union_all(discs) - shapely.Point(track.fixes[0][1:3]).buffer(size / 7, 3)
    area &= shapely.box(-180, -90, 180, 90)
    part = clipping.inside(track, read_figure(area.wkt))
    assert_is_the_part(part, track, shapely.intersects_xy(area, *sampled(track)))


@pytest.mark.parametrize("seed", seeds(24))
def test_position_heading_and_line(seed):
    track = generated(random.Random(seed), *SCENES[seed % 4])
    xs, ys = sampled(track)
    for index in range(7, len(MOMENTS), 500):
        fix = fix_at(track, moment := int(MOMENTS[index]))
        if numpy.isnan(xs[index]):
            assert fix is None
            continue
        assert (fix.x, fix.y) == pytest.approx((xs[index], ys[index]))
        assert track.place.geometry.distance(shapely.Point(fix.x, fix.y)) < 1e-9
        if moment % HOUR:
            soon = fix_at(track, moment + 10_000)
            azimuth, _, km = SPHERE.inv(fix.x, fix.y, soon.x, soon.y)
            expected = pytest.approx(azimuth % 360, abs=0.01) if km else None
            assert motion.heading(track, moment) == expected
    assert track.place.bounds == track.bounds
    legs = (SPHERE.line_length(*list(zip(*it, strict=True))[1:3]) for it in track.pieces if it[1:])
    assert motion.length(track) == pytest.approx(sum(legs))


@pytest.mark.parametrize("seed", seeds(150))
def test_each_tick_goes_to_its_best_report_in_any_order(seed):
    chance, reports = random.Random(seed), []
    for _ in range(chance.randint(1, 9)):
        start, position = chance.randrange(20), (chance.randrange(3), 0, None)
        end = start + chance.choice([0, 0, 1, 4, 9])
        reports.append(Report(start, end, position, chance.choice([0.4, 1])))
    track, disputed = assemble(reports, 3, "planar", ticks=True)
    assert assemble(reports[::-1], 3, "planar", ticks=True).track == track
    claims = {t: [it for it in reports if it.start <= t <= it.end] for t in range(30)}
    known = [t for t in claims if claims[t]]
    for t in known:
        best = min(claims[t], key=lambda it: (-it[3], it.end - it.start, -it.start, it.position))
        assert fix_at(track, t).x == best.position[0]
    assert len(track.pieces) == 1 + (numpy.diff(known) > 3).sum()
    assert disputed[:1] == [t for t in known if len({it.position for it in claims[t]}) > 1][:1]
