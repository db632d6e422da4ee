import pytest

from fst_neo4j import DataError, LimitError
from fst_neo4j.literals.track_text import is_track, parse_track
from fst_neo4j.model.tracks import moving_points

A, B, C = "POINT(1 2)@2020-01-01", "POINT(3 4.5)@2020-01-02 06:00:00.25+02", "POINT(0 0)@2020-01-05"
FROM_MOBILITYDB = [
    A,
    f"{{{A}, {B}}}",
    f"[{A}, {B}, {C}]",
    f"{{[{A}, {B}], [{C}]}}",
    f"{{[{A}, {B}), [POINT(7 7)@2020-01-02 04:00:00.25+00, {C}]}}",
    f"({A}, {C})",
    f"Interp=Step;[{A}, {B}, {C}]",
    f"SRID=0;[ {A.lower()} ,{C} ]",
    "[POINT Z (1 2 3)@2020-01-01, POINT Z (2 3 40)@2020-01-05]",
]


@pytest.mark.parametrize("text", FROM_MOBILITYDB)
def test_meos_finds_the_same_motion_in_a_text_and_in_what_we_write_for_it(text):
    pymeos = pytest.importorskip("pymeos", reason="PyMEOS has no wheel for this platform")
    from pymeos_cffi import tgeompoint_in

    pymeos.pymeos_initialize("UTC")
    track = parse_track(text, "planar")
    given, written = (pymeos.Temporal._factory(tgeompoint_in(it)) for it in (text, str(track)))
    assert is_track(text) and parse_track(str(track)) == track
    moments = [it.timestamp() for it in (*given.instants(), *written.instants())]
    for moment in (*moments, *(a + (b - a) / 3 for a in moments for b in moments)):
        its, mine = (it.at(moment) for it in (given, written))
        assert (its is None) == (mine is None)
        if its is not None:
            assert mine.value().coords[0] == pytest.approx(its.value().coords[0])


def test_the_written_form():
    assert str(parse_track(f"{{[{A}, {B}], [{C}T00:00:00Z]}}")) == (
        "{[POINT(1 2)@2020-01-01 00:00:00+00, POINT(3 4.5)@2020-01-02 04:00:00.25+00], "
        "[POINT(0 0)@2020-01-05 00:00:00+00]}"
    )
    for text in ("[POINT(1 2)@-3t, POINT(2 2)@8t]", "[POINT(1 2)@-0500-03-01 00:00:00+00]"):
        assert str(parse_track(text)) == text


def test_another_crs_is_converted():
    [fix] = parse_track("SRID=3857;POINT(111319.49079327357 0)@2020-01-01").fixes
    assert (fix.x, fix.y) == pytest.approx((1, 0))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "fix 1 is not a point and a time"),
        ("[]", "fix 1 is not a point and a time"),
        (f"[{A}, POINT(1 2)]", "fix 2 is not a point and a time"),
        (f"[{A},]", "fix 2 is not a point and a time"),
        (f"[{A}] and more", "fix 1 is not a point and a time"),
        ("[LINESTRING(0 0, 1 1)@2020-01-01]", "fix 1 is not a point and a time"),
        (f"[{A}, {C}", "bracket is not closed"),
        (f"[{A}, [{C}]", "brackets around fix 2 do not match"),
        (f"{A}, {C}", "need square brackets"),
        (f"[{C}, {A}]", "fix 2 is not later"),
        (f"[{A}, {A}]", "fix 2 is not later"),
        (f"{{[{A}, {C}], [{B}]}}", "each piece must begin after"),
        (f"[{A})", "holds no moment"),
        ("POINT(1 2)@2020", "is not a moment"),
        ("POINT(1 2)@2020-01-01/2020-01-02", "is not a moment"),
        ("POINT(1 2)@2020-02-30", "is not a time"),
        (f"[{A}, POINT(1 2)@5t]", "mixes ticks with dates"),
        ("POINT(1 91)@2020-01-01", "latitude 91"),
        ("POINT(1e999 1)@2020-01-01", "not a number between"),
        (f"[POINT(1 2 3)@2019-01-01, {A}]", "only some of its fixes have an altitude"),
        (f"Interp=Cubic;[{A}]", "no interpolation"),
    ],
)
def test_a_malformed_text_says_what_is_wrong(text, reason):
    with pytest.raises(DataError, match=f"is not a track: .*{reason}"):
        parse_track(text)


def test_too_many_fixes_are_refused(monkeypatch):
    monkeypatch.setattr(moving_points, "MAX_POSITIONS", 2)
    with pytest.raises(LimitError, match="more than 2 fixes"):
        parse_track("[POINT(0 0)@1t, POINT(0 1)@2t, POINT(9 9)@3t]")
