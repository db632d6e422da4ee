"""Tracks through the public interface. On the equator, a degree is DEGREE_KM long."""

import json
import math
from datetime import UTC, datetime

import pytest
from pytest import approx

from fst_neo4j import IRI, Literal, QueryError, QuerySyntaxError, Track
from fst_neo4j.geometry.tracks import clipping, encounters

DEGREE_KM = 6371.0088 * math.pi / 180
TRACK = "urn:fst:track"
EAST = "[POINT(0 0)@2020-01-01 00:00:00+00, POINT(10 0)@2020-01-01 10:00:00+00]"
WEST = "[POINT(10 1)@2020-01-01 00:00:00+00, POINT(0 1)@2020-01-01 10:00:00+00]"
OVER = "[POINT(170 0)@2021-01-01 00:00:00+00, POINT(-170 10)@2021-01-01 10:00:00+00]"
OF_FIXES = "SELECT (TRACK(?l, ?t{}) AS ?track) {{ ?s ?p ?o ?l ?t }}"


def at(hour, minute=0):
    return datetime(2020, 1, 1, hour, minute, tzinfo=UTC)


def only(result):
    [row] = result
    return row


def names(result):
    return sorted(
        "".join(it.removeprefix("http://example.org/") for it in row.values()) for row in result
    )


@pytest.fixture(scope="module")
def sea(shared_db):
    graph = shared_db.graph("sea")
    for name, text in (("e", EAST), ("w", WEST), ("o", OVER)):
        graph.add(name, "track", Literal(text, TRACK))
    graph.add("ship", "passes", "reef", place="MBR((-0.5, 0.5)(2.5, 4))")
    return graph


def test_the_stronger_statement_wins_a_moment_and_a_note_says_so(db):
    graph = db.graph("fixes")
    graph.add("ship", "at", "a", place="POINT(0 0)", time="2020-01-01T00:00/2020-01-01T02:00")
    graph.add("ship", "at", "b", place="POINT(1 0)", time=at(4), degree=0.6)
    graph.add("ship", "at", "c", place="POINT(2 0)", time=at(4), degree=0.9)
    graph.add("ship", "at", "d", place="POINT(9 0)", time=at(20))
    graph.add("ship", "kind", "ferry", degree=0.5)
    graph.add("ship", "flag", "Malta")
    result = graph.query("""SELECT (TRACK(?l, ?t, 12 h) AS ?track) (DURATION(?track) AS ?long)
        (LENGTH(?track) AS ?km) (POSITION(?track, "2020-01-01T12:00") AS ?unknown)
        { ?s ex:at ?o ?l ?t; ex:kind ?kind } WITH <0>""")
    row = only(result)
    assert str(row["track"]) == (
        "{[POINT(0 0)@2020-01-01 00:00:00+00, POINT(0 0)@2020-01-01 02:00:00+00, "
        "POINT(2 0)@2020-01-01 04:00:00+00], [POINT(9 0)@2020-01-01 20:00:00+00]}"
    )
    assert (row["long"].lexical, row["unknown"], row.degree) == ("PT4H", None, 0.5)
    assert float(row["km"].magnitude) == approx(2 * DEGREE_KM)
    [note] = result.notes
    assert "several places for one moment, such as 2020-01-01T04:00Z" in note

    report = graph.update(f"INSERT {{ ex:ship ex:track ?track }} WHERE {{ {OF_FIXES.format('')} }}")
    assert any("TRACK has left out rows" in it for it in report.notes)
    [stored] = (it.object for it in graph.statements() if it.predicate.endswith("track"))
    assert stored.datatype == TRACK and stored.lexical.count("@") == 3
    assert db.check() == []


def test_fractions_of_seconds_before_1970_are_kept(db):
    db.graph("old").add("ship", "at", "a", place="POINT(0 0)", time="1850")
    db.graph("old").add("ship", "at", "b", place="POINT(1 0)", time="1851-01-01T00:00:00.25")
    rows = db.query("""DEFINEASC late AS ("1851-01-01T00:00:00", "1851-01-01T00:00:01")
        SELECT (TRACK(?l, ?t) AS ?track) (MAX(?t IS late) AS ?late) FROM old { ?s at ?o ?l ?t }""")
    assert str(only(rows)["track"]) == (
        "[POINT(0 0)@1850-01-01 00:00:00+00, POINT(0 0)@1850-12-31 23:59:59.999999+00, "
        "POINT(1 0)@1851-01-01 00:00:00.25+00]"
    )
    assert float(only(rows)["late"]) == 0.25


def test_rows_that_are_no_fixes_are_left_out_with_a_note(db):
    result = db.query("""SELECT (TRACK(?l, ?t) AS ?track) { VALUES (?l ?t) {
        ("POINT Z(1 2 3)" "2020-01-01") ("LINESTRING(0 0, 1 1)" "2021") ("POINT(1 1)" "2022/..")
        ("POINT(1 1)" UNDEF) ("nowhere" "2023") } }""")
    track = only(result)["track"]
    assert (str(track.place), str(track.time)) == ("POINT Z(1 2 3)", "2020-01-01")
    assert "left out" in result.notes[0]


def test_position_speed_heading_and_clip(sea):
    query = """SELECT (POSITION(?track, ?when) AS ?where) (SPEED(?track, ?when) AS ?speed)
        (HEADING(?track, ?when) AS ?heading) (START(CLIP(?track, ex:reef)) AS ?arrival)
        { ex:e ex:track ?track }"""
    row = only(sea.query(query, params={"when": at(2, 30)}))
    assert (str(row["where"]), row["arrival"]) == ("POINT(2.5 0)", at(2, 30))
    assert (float(row["speed"].magnitude), row["speed"].unit) == (approx(DEGREE_KM), "km/h")
    assert (row["heading"].magnitude, row["heading"].unit) == (90, "deg")
    assert str(only(sea.query(query, params={"when": at(10)}))["where"]) == "POINT(10 0)"
    assert list(only(sea.query(query, params={"when": at(11)})).values())[:3] == [None] * 3


def test_a_track_is_its_line_and_its_span(sea):
    query = "SELECT ?s { ?s ex:track ?track FILTER (%s) }"
    assert names(sea.query(query % 'geof:sfIntersects(?track, "MBR((-5, 9)(-179, 5))")')) == [
        *"eow"
    ]
    assert names(sea.query(query % "WITHIN(?track, 'MBR((0, 10)(160, -160))')")) == ["o"]
    for year, expected in (("2020", "ew"), ("2021", "o"), ("2022", "")):
        assert names(sea.query(query % f'?track DURING "{year}"')) == [*expected]


def test_only_rows_whose_boxes_and_times_meet_reach_python(sea, monkeypatch):
    calls = []

    def noting(function):
        return lambda *arguments: calls.append(arguments) or function(*arguments)

    monkeypatch.setattr(encounters, "near", noting(encounters.near))
    monkeypatch.setattr(clipping, "inside", noting(clipping.inside))
    near = "SELECT ?a ?b { ?a ex:track ?x . ?b ex:track ?y FILTER NEAR(?x, ?y, %s) }"
    assert names(sea.query(near % "120 km")) == ["ee", "ew", "oo", "we", "ww"]
    assert len(calls) == 5
    assert names(sea.query(near % "100 km")) == ["ee", "oo", "ww"]
    assert len(calls) == 5 + 3
    # The box of a track across the antimeridian goes round the world.
    assert names(sea.query("SELECT ?s { ?s ex:track ?x FILTER CLIP(?x, ex:reef) }")) == ["e"]
    assert len(calls) == 5 + 3 + 2


def test_one_variable_may_clip_by_a_vertex_and_by_a_time(sea):
    rows = sea.query("""SELECT (END(CLIP(?x, ?by)) AS ?end) { ex:e ex:track ?x
        VALUES ?by { ex:reef "2020-01-01T07:00:00Z"^^xsd:dateTime } } ORDER BY ?end""")
    assert [row["end"] for row in rows] == [at(4), at(7)]


def test_constants(db):
    query = """SELECT (APPROACH(?e, ?w) AS ?least) (APPROACH(?e, ?o) AS ?never)
        (NEAR(?e, "POINT(5 0)", ?degree) AS ?by) (CLIP(?o, "MBR((0, 9)(175, -175))") AS ?part)
        (CLIP(?e, "2020-01-01T09:00/..") AS ?last) (PLACE(?o) AS ?line) {}"""
    tracks = {"e": EAST, "w": WEST, "o": OVER}
    params = {name: Literal(it, TRACK) for name, it in tracks.items()} | {"degree": DEGREE_KM}
    row = only(db.query(query, params=params))
    assert (float(row["least"].magnitude), row["never"]) == (approx(DEGREE_KM), None)
    assert str(row["by"].time) == "2020-01-01T04:00Z/2020-01-01T06:00Z"
    assert str(row["part"]) == (
        "[POINT(175 2.5)@2021-01-01 02:30:00+00, POINT(-175 7.5)@2021-01-01 07:30:00+00]"
    )
    assert str(row["last"].place) == "LINESTRING(9 0, 10 0)"
    assert str(row["line"]) == "MULTILINESTRING((-180 5, -170 10), (170 0, 180 5))"


def test_ticks_on_the_plane(db):
    graph = db.graph("floor", crs="planar")
    for x, y, tick in ((0, 0, 0), (300, 400, 10), (0, 0, 30)):
        graph.add("robot", "at", "x", place=f"POINT({x} {y})", time=f"{tick}t")
    row = only(
        graph.query(f"""SELECT (CLIP(?track, "MBR((0, 999)(75, 165))") AS ?part) ?track
            (SPEED(?track, 5) AS ?speed) (DURATION(?track) AS ?long)
            {{ {OF_FIXES.format(", 10")} }}""")
    )
    assert str(row["part"]) == "SRID=0;[POINT(90 120)@3t, POINT(150 200)@5t]"
    assert (row["speed"], row["long"], len(row["track"].pieces)) == (50, 10, 2)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ('LENGTH("[POINT(1 2)@2020-01-01, POINT(2 3)]"^^fst:track)', "not a track: fix 2"),
        ('DISTANCE("POINT(1 2)"^^fst:track, ?x)', "not a track: fix 1"),
        ('DURATION("x"^^fst:track)', "not a track: fix 1"),
        ('LENGTH("LINESTRING(0 0, 1 1)")', "is not a track"),
        ('CLIP(?x, "Florida")', "neither a place nor a time"),
        ('CLIP(?x, "3t/5t")', "one counts ticks"),
        ('POSITION(?x, "noon")', "is not a time"),
        ("NEAR(?x, ?x, 5 h)", "is not a distance"),
        ("NEAR(?x, ?x, -1)", "is not a distance"),
        ("TRACK(?x)", "takes a place, a time"),
        ("TRACK(?x, ?x, 5)", "longest gap, as a constant length of time"),
        ("TRACK(?x, ?x, ?s)", "longest gap"),
    ],
)
def test_mistakes(sea, expression, message):
    with pytest.raises((QueryError, QuerySyntaxError), match=message):
        sea.query(f"SELECT ({expression} AS ?y) {{ ?s ex:track ?x }}")


def test_a_stored_malformed_track_has_no_value_and_is_reported(db):
    report = db.update(f'INSERT DATA {{ ex:a ex:track "{EAST[:-1]}"^^fst:track }}')
    result = db.query("SELECT (LENGTH(?x) AS ?km) { ?s ex:track ?x }")
    assert only(result)["km"] is None
    for notes in (report.notes, result.notes):
        assert "last bracket is not closed" in notes[0]


def test_a_track_that_the_release_stored_as_text_gets_its_value(db, open_dataset, cypher):
    db.update(f'INSERT DATA {{ ex:a ex:track "{EAST}"^^fst:unknown }}')
    cypher(
        """MATCH (dataset:FstDataset {name: $name}), (graph:FstGraph {dataset: $name})
        MATCH (it:FstLiteral {graph: graph.id})
        SET dataset.format = 1, dataset.migrated = 0,
            it.datatype = $type, it.key = replace(it.key, 'unknown', 'track')""",
        {"name": db._dataset.name, "type": TRACK},
    )
    with open_dataset(db._dataset.name) as reopened:
        query = 'SELECT ?s { ?s ex:track ?x FILTER (?x AT "2020" && DURATION(?x) = 10 h) }'
        assert names(reopened.query(query)) == ["a"]
        assert reopened.check() == []


@pytest.mark.parametrize("suffix", ["csv", "ttl", "parquet"])
def test_files_keep_tracks(sea, db, tmp_path, suffix):
    sea.export(path := tmp_path / f"sea.{suffix}")
    db.load(path)
    assert set(db.graph().statements()) == set(sea.statements())


def test_cells_may_hold_a_track_or_its_bare_text(sea, db):
    track = only(sea.query("SELECT ?x { ex:o ex:track ?x }"))["x"]
    assert isinstance(track, Track)
    db.load({"subject": "s", "predicate": "p", "object": it} for it in (track, EAST))
    assert {it.object for it in db.graph().statements()} == {
        Literal(OVER, TRACK),
        Literal(EAST, TRACK),
    }


def test_a_planar_track_keeps_its_crs_in_cells_and_answers(db):
    graph, line = (
        db.graph("plane", crs="planar"),
        "[POINT(-170 0)@2020-01-01, POINT(470 0)@2020-01-02]",
    )
    cells = {
        "a": line,
        "b": f"SRID=0;{line}",
        "c": f"Interp=Step;{line}",
        "d": "POINT(1 2)@2020-01-01",
    }
    graph.load({"subject": name, "predicate": "p", "object": it} for name, it in cells.items())
    result = graph.query("SELECT ?k { ?s ex:p ?k } ORDER BY ?s")
    assert [(type(row["k"]), row["k"].crs) for row in result] == [(Track, "planar")] * 4
    frames = result.to_geopandas(), result.to_geopandas(flat=True)
    assert {it.geometry[0].wkt for it in frames} == {"LINESTRING (-170 0, 470 0)"}


def test_a_pair_of_integers_is_a_point_and_a_miss_gets_no_note(db):
    result = db.query(
        """SELECT (CLIP(?k, "0, 5") AS ?part) (POSITION(?k, "2021") AS ?late) {}""",
        {"k": Literal(EAST, TRACK)},
    )
    assert (only(result)["part"].time.text, only(result)["late"]) == ("2020-01-01T05:00Z", None)
    assert result.notes == []


def test_geojson_and_geopandas_have_lines_with_times(sea, tmp_path):
    result = sea.query("SELECT ?s ?x { ?s ex:track ?x } ORDER BY ?s")
    lines = [[[170, 0], [180, 5]], [[-180, 5], [-170, 10]]]
    times = [[f"2021-01-01T{hour:02}:00:00Z" for hour in it] for it in ((0, 5), (5, 10))]
    sea.export(path := tmp_path / "sea.geojson")
    for text in (result.serialize("geojson"), path.read_text(encoding="utf-8")):
        features = json.loads(text)["features"]
        [over] = (it for it in features if it["properties"].get("datetimes") == times)
        assert over["geometry"] == {"type": "MultiLineString", "coordinates": lines}
    frame, flat = result.to_geopandas(), result.to_geopandas(flat=True)
    assert frame.geometry[0].wkt == flat.geometry[0].wkt == "LINESTRING (0 0, 10 0)"
    assert frame["x_times"][1] == json.loads(flat["x_times"][1]) == times
    assert (frame.crs.to_epsg(), flat["x_end"][0]) == (4326, at(10))


def test_pairing_by_time_keeps_what_has_no_time_or_an_open_one(db):
    def track(day):
        return Literal(EAST.replace("2020-01-01", f"{2000 + day}-01-01"), TRACK)

    others = [track(7), '"POINT(5 0)"^^geo:wktLiteral', '"2058/.."^^fst:interval']
    others += [track(100 + it) for it in range(60)]
    db.load({"subject": f"a{n}", "predicate": "p", "object": track(n)} for n in range(60))
    db.load({"subject": f"b{n}", "predicate": "q", "object": it} for n, it in enumerate(others))
    query = "SELECT ?b (COUNT(*) AS ?n) { ?a ex:p ?x . ?b ex:q ?y FILTER CLIP(?x, ?y) } GROUP BY ?b"
    assert "hashed" in str(db.explain(query))
    expected = {IRI(f"http://example.org/b{n}"): count for n, count in enumerate((1, 60, 2))}
    assert {row["b"]: row["n"] for row in db.query(query)} == expected
