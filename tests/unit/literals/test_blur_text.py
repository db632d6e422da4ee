from datetime import timedelta

import pytest

from fst_neo4j import Blur, DataError, LimitError, Literal, Quantity
from fst_neo4j.formats.notations.file_times import with_ranges
from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur
from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.literals.time_text import parse_time

DAY = 86_400


@pytest.mark.parametrize(
    ("written", "inner", "outer"),
    [
        ("0.4 km", 0, 0.4),
        (" 400m ", 0, 0.4),
        ("4e2 metres", 0, 0.4),
        ("1 mi", 0, 1.609344),
        ("30 nmi..120 nmi", 55.56, 222.24),
        ("30 .. 120 nmi", 55.56, 222.24),
        ("60..240 nmi/2", 55.56, 222.24),
        ("0..1.5 km", 0, 1.5),
        ("1 km..1000 m", 1, 1),
        ((Quantity(500, "m"), "1 km"), 0.5, 1),
        (Literal("2 km"), 0, 2),
    ],
)
def test_lengths(written, inner, outer):
    blur = as_place_blur(written)
    assert blur == Blur(inner, outer, "km") == as_place_blur(str(blur))


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("10 d", Blur(0, 10 * DAY, "s")),
        ("2 weeks", Blur(0, 14 * DAY, "s")),
        ("2 yrs", Blur(0, 730.5 * DAY, "s")),
        ("1 month", Blur(0, 365.25 * DAY / 12, "s")),
        ("PT1H..P1D", Blur(3600, DAY, "s")),
        ("1 day, 0:00:00.5", Blur(0, DAY + 0.5, "s")),
        ("00:30:00", Blur(0, 1800, "s")),
        ("1 ms", Blur(0, 0.001, "s")),
        (timedelta(minutes=5), Blur(0, 300, "s")),
        ("2..5t", Blur(2, 5, "t")),
    ],
)
def test_lengths_of_time(written, expected):
    assert as_time_blur(written) == expected == as_time_blur(str(expected))


@pytest.mark.parametrize("written", [None, "", " ", "0", 0, "0 km", "0..0 nmi", float("nan")])
def test_no_blur(written):
    assert as_place_blur(written) is None


@pytest.mark.parametrize(
    "written",
    [
        5,
        True,
        "5",
        "far",
        "5 kg",
        "5 d",
        "5t",
        "5 NM",
        "-1 km",
        "2..1 km",
        "1..2..3 km",
        "1...2 km",
        "..2 km",
        "1 km..",
        "1,5 km",
    ],
)
def test_what_is_no_length(written):
    with pytest.raises(DataError):
        as_place_blur(written)


@pytest.mark.parametrize("written", ["5 m", "1t..2 d", "-P1D", timedelta(-1), "1:30"])
def test_what_is_no_length_of_time(written):
    with pytest.raises(DataError):
        as_time_blur(written)


def test_the_widest():
    with pytest.raises(LimitError):
        as_place_blur("1e16 km")


@pytest.mark.parametrize(
    ("written", "sharp", "days"),
    [
        ("1850~", "1850", 365),
        ("1852?", "1852", 366),
        ("1850-06?", "1850-06", 30),
        ("1850-02%", "1850-02", 28),
        ("1850-06-21~", "1850-06-21", 1),
        ("-0043~", "-0043", 365),
        ("1850~/1860-06?", "1850/1860-06", 365),
        ("1850-06~/..", "1850-06/..", 30),
        ("2019/2020 ~ 2 d", "2019/2020", 2),
    ],
)
def test_edtf(written, sharp, days):
    time = parse_time(written)
    assert (time.blurred(None), time.blur) == (parse_time(sharp), Blur(0, days * DAY, "s"))
    assert parse_time(time.text) == time != parse_time(sharp)


@pytest.mark.parametrize("written", ["1850~~", "1850-13~", "1850~ ~ 1 d", "5t ~ 1 d", ".. ~ 1 d"])
def test_what_is_no_blurred_time(written):
    with pytest.raises(DataError):
        parse_time(written)


def test_an_excluded_end_keeps_its_blur():
    assert with_ranges(parse_time)("[1850,1853~)").text == "1850/1852 ~ 365 d"


def test_a_place_with_its_blur():
    place = parse_place("coordinate(2, 1) ~ 400 m")
    assert (place.wkt, place.text) == ("POINT(1 2)", "POINT(1 2) ~ 0.4 km")
    assert parse_place(place.text) == place != parse_place(place.wkt)
