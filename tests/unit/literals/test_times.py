from datetime import UTC, date, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fst_neo4j import DataError, Interval
from fst_neo4j.literals.time_text import as_instant, as_time, parse_time, reference_in
from fst_neo4j.model import calendar

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MICROSECOND = timedelta(microseconds=1)


def at(*parts):
    return (datetime(*parts, tzinfo=UTC) - EPOCH) // MICROSECOND


def until(*parts):
    return at(*parts) - 1


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("2019", at(2019, 1, 1), until(2020, 1, 1)),
        ("2020-02", at(2020, 2, 1), until(2020, 3, 1)),
        ("1900-02", at(1900, 2, 1), until(1900, 3, 1)),
        ("2018-03-17/2019-04-25", at(2018, 3, 17), until(2019, 4, 26)),
        ("2018/2019", at(2018, 1, 1), until(2020, 1, 1)),
        ("2010/..", at(2010, 1, 1), None),
        ("[2018,2019]", at(2018, 1, 1), until(2020, 1, 1)),
        ("[March 17, 2018, April 25, 2019]", at(2018, 3, 17), until(2019, 4, 26)),
        ("([2010, ..], 2020)", at(2010, 1, 1), None),
        ("2010/", at(2010, 1, 1), None),
        ("../2010", None, until(2011, 1, 1)),
        ("1950-##-##", at(1950, 1, 1), until(1951, 1, 1)),
        ("19##-##-##", at(1900, 1, 1), until(2000, 1, 1)),
        ("1950-02-##", at(1950, 2, 1), until(1950, 3, 1)),
        ("1950-##-##/####-##-##", at(1950, 1, 1), None),
        ("360-1-5T6:00", at(360, 1, 5, 6), at(360, 1, 5, 6)),
        ("2019-04-25T06:00+02:00", at(2019, 4, 25, 4), at(2019, 4, 25, 4)),
        ("2019-04-25T00:00", at(2019, 4, 25), at(2019, 4, 25)),
        ("2019-04-25T24:00:00", at(2019, 4, 26), at(2019, 4, 26)),
        ("2019-04-25 06:00:01.5Z", *[at(2019, 4, 25, 6, 0, 1, 500_000)] * 2),
    ],
)
def test_the_precision_of_an_end_decides_its_instant(text, start, end):
    assert parse_time(text) == Interval(start, end)


@pytest.mark.parametrize(
    "text",
    [
        *("17 March 2018", "March 17, 2018", "17-Mar-2018", "17.03.2018"),
        *("17/03/2018", "03/17/2018", "2018/03/17", "2018.03.17", " 2018-3-17 "),
    ],
)
def test_a_day_in_other_spellings(text):
    assert parse_time(text) == Interval(at(2018, 3, 17), until(2018, 3, 18))


def test_a_date_that_fits_both_orders_needs_one_named():
    with pytest.raises(DataError, match="time_format"):
        parse_time("03/04/2019")
    assert str(parse_time("03/04/2019", "dmy")) == "2019-04-03"
    assert str(parse_time("03/04/2019", "mdy")) == "2019-03-04"


@pytest.mark.parametrize("text", ["", "..", "../..", "####-##-##", "####-##-##/####-##-##"])
def test_two_open_ends_are_no_time(text):
    assert parse_time(text) is None


@pytest.mark.parametrize(
    "text",
    [
        *("2019/2018", "2019-02-29", "2019-13", "2019-04-25T25:00", "2019-04-25T06:60"),
        *("307-13047-09", "1963-64-65", "soon", "8t/2019", "9t/8t", "1" * 10_000),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(DataError):
        parse_time(text)


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("2019-01-01/2019-12-31", "2019"),
        ("2019-04-01/2019-04-30", "2019-04"),
        ("2018-01-01T00:00Z/2019-04-25T23:59:59.999999Z", "2018/2019-04-25"),
        ("2019-04-25T08:00:00+02:00", "2019-04-25T06:00Z"),
        ("-44-3-15", "-0044-03-15"),
        ("12000", "12000"),
        ("8t/8t", "8t"),
        ("9t/14t", "9t/14t"),
    ],
)
def test_the_canonical_text_is_the_shortest_in_utc(text, canonical):
    assert str(parse_time(text)) == canonical


def test_years_before_one_follow_iso_8601():
    # The year 0 is a leap year, and the year -1 is not.
    assert parse_time("-1").start == at(1, 1, 1) - (366 + 365) * calendar.DAY


def test_ticks_are_another_axis():
    assert parse_time("9t/14t") == Interval(9, 14, ticks=True) != Interval(9, 14)


def test_the_notations_of_paper_2():
    texts = ("[8t, 13t]", "(1t, 0t)", "([8t,13t],2t)")
    read = [(str(parse_time(it)), str(reference_in(it))) for it in texts]
    assert read == [("8t/13t", "None"), ("1t", "0t"), ("8t/13t", "2t")]
    for text in ("(2018, 2019)", "[13t, 8t]", "(1t, 2019)", "[8t, 13t)", "[1t, 2t, 3t]", "(1t, )"):
        with pytest.raises(DataError):
            parse_time(text)


def test_python_values():
    noon = datetime(2019, 4, 25, 14, tzinfo=timezone(timedelta(hours=2)))
    assert str(as_time(noon)) == str(as_time(datetime(2019, 4, 25, 12))) == "2019-04-25T12:00Z"
    assert str(as_time((2018, date(2019, 4, 25)))) == "2018/2019-04-25"
    assert as_instant("2019") == Interval(at(2019, 1, 1), at(2019, 1, 1))


@given(st.datetimes(timezones=st.just(UTC)))
def test_the_calendar_agrees_with_python(moment):
    instant = (moment - EPOCH) // MICROSECOND
    assert datetime.fromisoformat(calendar.date_time_text(instant)) == moment


near_boundaries = st.builds(
    lambda year, month, shift: calendar.midnight(year, month) + shift,
    st.integers(-20_000, 20_000) | st.integers(1, 12),
    st.sampled_from([1, 1, 2, 12]),
    st.sampled_from([0, -1, 1, calendar.DAY, calendar.DAY - 1, calendar.MINUTE]),
)


@given(near_boundaries, near_boundaries, st.sampled_from(["both", "start", "end", "instant"]))
def test_the_canonical_text_reads_back(one, other, ends):
    start, end = sorted([one, other])
    choices = {"both": (start, end), "start": (start, None), "end": (None, end)}
    time = Interval(*choices.get(ends, (start, start)))
    assert parse_time(str(time)) == time
