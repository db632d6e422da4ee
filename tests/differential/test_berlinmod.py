"""The 17 kinds of range question of BerlinMOD (Düntgen, Behr and Güting), against PyMEOS.

They are asked of the storms of 2005, and of Liverpool's buses. PyMEOS follows great circles on the
globe, so both are put on a plane.
"""

import csv
import math
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from itertools import combinations, permutations, product
from types import SimpleNamespace

import pytest
import shapely
from pytest import approx

from fst_neo4j import IRI, Literal, Place, Quantity, Track
from tests.support.long_run import IS_LONG_RUN

pymeos = pytest.importorskip("pymeos", reason="PyMEOS has no wheel for this platform")

EX = "http://example.org/"


def storms(folder):
    """A degree counts as a kilometre. A storm's kind is the first that it was."""
    with (folder / "storms" / "storms.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["year"] == "2005":
                time = datetime(*(int(row[it]) for it in ("year", "month", "day", "hour")))
                yield row["name"], row["status"], time, float(row["long"]), float(row["lat"])


def buses(folder):
    """In kilometres from the city's centre. A trip's kind is its vehicle."""
    with (folder / "liverpool-bus" / "route14_outbound.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            x = round((float(row["longitude"]) + 2.98) * 66.3, 4)
            y = round((float(row["latitude"]) - 53.41) * 111.2, 4)
            time = datetime.fromisoformat(row["timestamp"])
            yield f"trip{row['trip_id']}", f"bus {row['vehicle_id']}", time, x, y


@pytest.fixture(scope="module", params=[(storms, 14), (buses, 0.8)], ids=["storms", "buses"])
def world(request, public_data, shared_db):
    read, reach = request.param
    pymeos.pymeos_initialize("UTC")
    fixes, kinds = defaultdict(dict), {}
    for name, kind, time, x, y in read(public_data):
        fixes[name].setdefault(time.replace(tzinfo=UTC), (x, y))
        kinds.setdefault(name, kind)
    fixes = {name: sorted(its.items()) for name, its in fixes.items() if len(its) > 1}
    tracks = {
        name: pymeos.TGeomPointSeq(f"[{', '.join(f'POINT({x} {y})@{t}' for t, (x, y) in its)}]")
        for name, its in fixes.items()
    }
    # The questions' points, moments and so on lie around the middle fixes of some tracks.
    chosen = sorted(tracks)[::2]
    middles = [fixes[it][len(fixes[it]) // 2] for it in chosen]
    step = max(its[-1][0] - its[0][0] for its in fixes.values()) / 11
    step = timedelta(seconds=round(step.total_seconds()) + 1)
    world = SimpleNamespace(
        tracks=tracks,
        kinds={it: kinds[it] for it in tracks},
        usual=Counter(kinds[it] for it in tracks).most_common(1)[0][0],
        chosen=chosen,
        reach=reach,
        point=numbered("point", (shapely.Point(xy) for _, xy in middles)),
        region=numbered("region", (diamond(*xy, reach * 0.77) for _, xy in middles[:5])),
        moment=numbered("moment", (t + step * n for t, _ in middles for n in (0, 1))),
        period=numbered("period", ((t - 2 * step, t + 3 * step) for t, _ in middles[:6])),
    )
    graph = shared_db.graph(read.__name__, crs="planar")
    graph.load(
        {"subject": name, "predicate": "at", "object": "x", "place": f"POINT({x} {y})", "time": t}
        for name, its in fixes.items()
        for t, (x, y) in its
    )
    facts = [f'ex:{it} ex:kind "{kind}"' for it, kind in world.kinds.items()]
    facts += [f"ex:{it} ex:chosen true" for it in chosen]
    for name in ("point", "region"):
        shapes = getattr(world, name).items()
        facts += [f'ex:{it} ex:{name} "{shape.wkt}"^^geo:wktLiteral' for it, shape in shapes]
    facts += [
        f'ex:{it} ex:moment "{t.isoformat()}"^^xsd:dateTime' for it, t in world.moment.items()
    ]
    facts += [
        f'ex:{it} ex:period "{a.isoformat()}/{b.isoformat()}"^^fst:interval'
        for it, (a, b) in world.period.items()
    ]
    graph.update(f"""INSERT DATA {{ {" . ".join(facts)} }};
        INSERT {{ ?v ex:track ?track }}
        WHERE {{ SELECT ?v (TRACK(?l, ?t) AS ?track) {{ ?v ex:at ?x ?l ?t }} GROUP BY ?v }}""")
    world.graph = graph
    return world


@pytest.fixture(autouse=True)
def in_turn(request):
    """`make test` asks the odd questions of the storms, and the even ones of the buses."""
    _, number, *_ = request.node.name.split("_")
    if not IS_LONG_RUN and int(number) % 2 != request.node.name.endswith("[storms]"):
        pytest.skip("`make test-all` runs it")


def numbered(name, values):
    return {f"{name}{number}": it for number, it in enumerate(values)}


def diamond(x, y, size):
    return shapely.Polygon([(x - size, y), (x, y - size), (x + size, y), (x, y + size)])


def during(track, period):
    return track.at(pymeos.TsTzSpan(lower=period[0], upper=period[1], upper_inc=True))


def position(track, moment):
    return track.value_at_timestamp(moment) if track.at(moment) is not None else None


def line(track):
    return shapely.Point() if track is None else track.to_shapely_geometry()


def approach(a, b):
    return a.nearest_approach_distance(b) if a.timespan().overlaps(b.timespan()) else math.inf


def plain(value):
    """As a tuple of names and numbers. Times are in hours."""
    match value:
        case IRI():
            return (value.removeprefix(EX),)
        case Place() | shapely.Point():
            return value.x, value.y
        case Quantity():
            return (float(value.magnitude),)
        case datetime():
            return (value.timestamp() / 3600,)
        case Track():
            ends = (fix for piece in value.pieces for fix in (piece[0], piece[-1]))
            return tuple(it for fix in ends for it in (fix.time / 3.6e9, fix.x, fix.y))
        case pymeos.TGeomPoint():
            pieces = value.sequences() if hasattr(value, "sequences") else [value]
            ends = (it for piece in pieces for it in (piece.start_instant(), piece.end_instant()))
            return tuple(n for it in ends for n in (*plain(it.timestamp()), *plain(it.value())))
    assert not isinstance(value, Literal)
    return (value,)


def check(world, query, expected):
    text = query.replace("$usual", f'"{world.usual}"').replace("$reach", f"{world.reach} km")
    found, expected = (
        sorted(tuple(it for value in row for it in plain(value)) for row in rows)
        for rows in ([row.values() for row in world.graph.query(text)], expected)
    )
    assert expected, "the question has to have an answer"
    assert len(found) == len(expected)
    for mine, its in zip(found, expected, strict=True):
        assert mine == tuple(it if isinstance(it, str) else approx(it, abs=1e-5) for it in its)


def test_1_kinds_of_the_chosen(world):
    expected = [(it, world.kinds[it]) for it in world.chosen]
    check(world, "SELECT ?v ?kind { ?v ex:chosen true; ex:kind ?kind }", expected)


def test_2_how_many_are_of_one_kind(world):
    expected = [(list(world.kinds.values()).count(world.usual),)]
    check(world, "SELECT (COUNT(*) AS ?n) { ?v ex:kind $usual }", expected)


def test_3_where_the_chosen_were_at_each_moment(world):
    query = """SELECT ?v ?m ?where { ?v ex:chosen true; ex:track ?track . ?m ex:moment ?moment
        BIND (POSITION(?track, ?moment) AS ?where) FILTER BOUND(?where) }"""
    rows = (
        (v, m, position(world.tracks[v], world.moment[m]))
        for v, m in product(world.chosen, world.moment)
    )
    check(world, query, [it for it in rows if it[2]])


def visits(world):
    pairs = product(world.point, world.tracks)
    return [(p, v) for p, v in pairs if line(world.tracks[v]).intersects(world.point[p])]


def test_4_which_passed_each_point(world):
    query = """SELECT ?p ?v { ?v ex:track ?track . ?p ex:point ?point
        FILTER geof:sfIntersects(?track, ?point) }"""
    check(world, query, visits(world))


def test_5_least_distance_between_places_where_two_have_been(world):
    query = """SELECT ?v ?w (DISTANCE(?a, ?b) AS ?km) {
        ?v ex:chosen true; ex:track ?a . ?w ex:chosen true; ex:track ?b
        FILTER (STR(?v) < STR(?w)) }"""
    lines = {it: line(world.tracks[it]) for it in world.chosen}
    check(world, query, [(v, w, lines[v].distance(lines[w])) for v, w in combinations(lines, 2)])


def test_6_pairs_that_ever_came_near(world):
    query = """SELECT ?v ?w (APPROACH(?a, ?b) AS ?km) { ?v ex:track ?a . ?w ex:track ?b
        FILTER (?v != ?w && APPROACH(?a, ?b) <= 2 * $reach) }"""
    pairs = permutations(world.tracks.items(), 2)
    rows = ((v, w, approach(a, b)) for (v, a), (w, b) in pairs)
    check(world, query, [it for it in rows if it[2] <= 2 * world.reach])


def test_7_which_reached_each_point_first(world):
    query = """SELECT ?p ?v ?when { ?p ex:point ?point
        LATERAL { SELECT ?point ?v ?when {
            ?v ex:track ?track BIND (START(CLIP(?track, ?point)) AS ?when) FILTER BOUND(?when)
        } ORDER BY ?when LIMIT 1 } }"""
    arrivals = defaultdict(list)
    for p, v in visits(world):
        arrivals[p].append((world.tracks[v].at(world.point[p]).start_timestamp(), v))
    check(world, query, [(p, *reversed(min(its))) for p, its in arrivals.items()])


def travels(world, names):
    parts = (
        (q, v, during(world.tracks[v], world.period[q])) for q, v in product(world.period, names)
    )
    return [(q, v, part.length()) for q, v, part in parts if part is not None]


def test_8_how_far_the_chosen_went_in_each_period(world):
    query = """SELECT ?q ?v ?km { ?v ex:chosen true; ex:track ?track . ?q ex:period ?period
        BIND (LENGTH(CLIP(?track, ?period)) AS ?km) FILTER BOUND(?km) }"""
    check(world, query, travels(world, world.chosen))


def test_9_the_longest_way_in_each_period(world):
    query = """SELECT ?q (MAX(?km) AS ?longest) { ?v ex:track ?track . ?q ex:period ?period
        BIND (LENGTH(CLIP(?track, ?period)) AS ?km) FILTER BOUND(?km) } GROUP BY ?q"""
    ways = travels(world, world.tracks)
    check(world, query, [(q, max(km for it, _, km in ways if it == q)) for q in world.period])


def test_10_when_and_where_the_chosen_met_others(world):
    query = """SELECT ?v ?w ?part { ?v ex:chosen true; ex:track ?a . ?w ex:track ?b
        BIND (NEAR(?a, ?b, 2 * $reach) AS ?part) FILTER (?v != ?w && BOUND(?part)) }"""
    expected = []
    for v, w in product(world.chosen, world.tracks):
        a, b = world.tracks[v], world.tracks[w]
        if v != w and approach(a, b) <= 2 * world.reach:
            expected.append((v, w, a.at(a.within_distance(b, 2 * world.reach).when_true())))
    check(world, query, expected)


def whereabouts(world):
    rows = (
        (m, v, position(world.tracks[v], world.moment[m]))
        for m, v in product(world.moment, world.tracks)
    )
    return [it for it in rows if it[2]]


def test_11_which_were_at_a_point_at_a_moment(world):
    query = """SELECT ?p ?m ?v { ?v ex:track ?track . ?p ex:point ?point . ?m ex:moment ?moment
        FILTER geof:sfEquals(POSITION(?track, ?moment), ?point) }"""
    rows = product(world.point.items(), whereabouts(world))
    check(world, query, [(p, m, v) for (p, it), (m, v, at) in rows if at.distance(it) < 1e-9])


def test_12_which_met_by_a_point_at_a_moment(world):
    """No two of these were ever at the very same point, so it is enough to be near it."""
    query = """SELECT ?p ?m ?v ?w { ?m ex:moment ?moment . ?p ex:point ?point .
        ?v ex:track ?a FILTER (DISTANCE(POSITION(?a, ?moment), ?point) < 2 * $reach)
        ?w ex:track ?b FILTER (DISTANCE(POSITION(?b, ?moment), ?point) < 2 * $reach)
        FILTER (?v != ?w) }"""
    present = defaultdict(list)
    for (p, point), (m, v, at) in product(world.point.items(), whereabouts(world)):
        present[p, m] += [v] * (at.distance(point) < 2 * world.reach)
    check(
        world, query, [(*key, *it) for key, its in present.items() for it in permutations(its, 2)]
    )


def passages(world, shapes, names):
    parts = {
        (q, v): during(world.tracks[v], world.period[q]) for q, v in product(world.period, names)
    }
    rows = product(shapes.items(), parts.items())
    return {(r, *key): part for (r, it), (key, part) in rows if line(part).intersects(it)}


def test_13_which_were_in_a_region_in_a_period_and_where(world):
    query = """SELECT ?r ?q ?v ?part {
        ?v ex:track ?track . ?r ex:region ?region . ?q ex:period ?period
        BIND (CLIP(CLIP(?track, ?period), ?region) AS ?part) FILTER BOUND(?part) }"""
    parts = passages(world, world.region, world.tracks)
    check(world, query, [(*key, it.at(world.region[key[0]])) for key, it in parts.items()])


def test_14_which_were_in_a_region_at_a_moment(world):
    query = """SELECT ?r ?m ?v { ?v ex:track ?track . ?r ex:region ?region . ?m ex:moment ?moment
        FILTER WITHIN(POSITION(?track, ?moment), ?region) }"""
    rows = product(world.region.items(), whereabouts(world))
    check(world, query, [(r, m, v) for (r, it), (m, v, at) in rows if it.covers(at)])


def test_15_which_passed_a_point_in_a_period(world):
    query = """SELECT ?p ?q ?v { ?v ex:track ?track . ?p ex:point ?point . ?q ex:period ?period
        FILTER geof:sfIntersects(CLIP(?track, ?period), ?point) }"""
    check(world, query, passages(world, world.point, world.tracks))


def test_16_pairs_in_a_region_in_a_period_that_did_not_meet_there(world):
    query = """SELECT ?r ?q ?v ?w { ?r ex:region ?region . ?q ex:period ?period .
        ?v ex:track ?a BIND (CLIP(CLIP(?a, ?period), ?region) AS ?x) FILTER BOUND(?x)
        ?w ex:track ?b BIND (CLIP(CLIP(?b, ?period), ?region) AS ?y) FILTER BOUND(?y)
        FILTER (?v != ?w && !COALESCE(APPROACH(?x, ?y) < $reach / 2, false)) }"""
    parts = passages(world, world.region, world.tracks)
    inside = {key: it.at(world.region[key[0]]) for key, it in parts.items()}
    expected = [
        (*one, other[2])
        for (one, a), (other, b) in permutations(inside.items(), 2)
        if one[:2] == other[:2]
        and not (a.time().overlaps(b.time()) and approach(a, b) < world.reach / 2)
    ]
    check(world, query, expected)


def test_17_the_points_that_most_have_visited(world):
    visited = """SELECT ?p (COUNT(DISTINCT ?v) AS ?n) { ?v ex:track ?track . ?p ex:point ?point
        FILTER geof:sfIntersects(?track, ?point) } GROUP BY ?p"""
    query = f"SELECT ?p ?n {{ {{ {visited} }} {{ SELECT (MAX(?n) AS ?most) {{ {visited} }} }} "
    counts = Counter(p for p, _ in visits(world))
    expected = [it for it in counts.items() if it[1] == max(counts.values())]
    check(world, query + "FILTER (?n = ?most) }", expected)
