"""Expected values follow XML Schema 1.1 Part 2 and RDF 1.1 Concepts."""

import math
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fst_neo4j import IRI, BlankNode, DataError, Literal, Quantity
from fst_neo4j.literals.cells import CellReader
from fst_neo4j.literals.meanings import Kind, from_python, meaning, period, to_python


def typed(text, name):
    return Literal(text, "http://www.w3.org/2001/XMLSchema#" + name)


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ("+007", "integer", 7),
        ("-128", "byte", -128),
        ("18446744073709551615", "unsignedLong", 2**64 - 1),
        ("1.", "decimal", Decimal(1)),
        ("0.10000000000000000001", "decimal", Decimal("0.10000000000000000001")),
        ("-1E4", "double", -10_000.0),
        ("-INF", "double", -math.inf),
        ("0", "boolean", False),
        ("2020-02-29", "date", date(2020, 2, 29)),
        ("2019-12-31T24:00:00Z", "dateTime", datetime(2020, 1, 1, tzinfo=UTC)),
        ("2019-04-25T06:00:00", "dateTime", datetime(2019, 4, 25, 6)),
        ("2002-10-10T12:00:00-05:00", "dateTime", datetime(2002, 10, 10, 17, tzinfo=UTC)),
    ],
)
def test_the_value_of_a_literal(text, name, value):
    found = to_python(typed(text, name))
    assert (type(found), found) == (type(value), value)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *[(text, "integer") for text in ("1.0", "1_000", "٣", "")],
        *[(text, "double") for text in ("inf", "Infinity", "nan", "1e")],
        *[(text, "date") for text in ("2019-02-29", "2019-4-25", "19-04-25")],
        ("128", "byte"),
        ("0", "positiveInteger"),
        ("1e3", "decimal"),
        ("TRUE", "boolean"),
        ("2019-04-25T06:00", "dateTime"),
        ("2019-04-25T06:00:00+14:01", "dateTime"),
        ("2019-04-25T06:00:00", "dateTimeStamp"),
    ],
)
def test_an_ill_typed_literal_has_no_value_and_stays_a_term(text, name):
    assert to_python(typed(text, name)) == typed(text, name)


def test_a_float_has_single_precision():
    assert meaning(typed("0.1", "float")) == (Kind.FLOAT, 13421773 / 2**27)
    assert meaning(typed("1e39", "float")).value == math.inf


def test_an_integer_may_have_any_length():
    assert to_python(typed("1" + "0" * 5000, "integer")) == 10**5000


def test_a_year_that_python_lacks_stays_a_term_and_still_is_a_time():
    ides = typed("-0043-03-15", "date")
    assert (to_python(ides), str(period(meaning(ides)))) == (ides, "-0043-03-15")
    assert str(period(meaning(typed("2019", "gYear")))) == "2019"


def test_language_tags_compare_without_case_and_lexical_forms_exactly():
    assert Literal("a", language="en-GB") == Literal("a", language="en-gb") != Literal("a")
    assert typed("1", "integer") != typed("01", "integer")


zones = st.none() | st.integers(-840, 840).map(lambda it: timezone(timedelta(minutes=it)))


@given(
    st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.decimals(allow_nan=False, allow_infinity=False)
    | st.text()
    | st.dates()
    | st.datetimes(timezones=zones)
)
def test_python_values_come_back(value):
    back = to_python(from_python(value))
    assert (type(back), back) == (type(value), value)


@pytest.mark.parametrize("value", [None, [1], b"bytes", Decimal("NaN")])
def test_what_cannot_be_a_term_is_refused(value):
    with pytest.raises(DataError, match="cannot be an RDF term"):
        from_python(value)


@pytest.mark.parametrize(
    ("value", "fault"),
    [
        (Literal(5), "not a string"),
        (Literal("a", None), "not a datatype"),
        (Literal("a", 'http://example.org/"'), "not a datatype"),
        (Literal("a", language='e"n'), "not a language tag"),
        (BlankNode(""), "label"),
        (BlankNode(5), "label"),
        (IRI("a b"), "not an absolute IRI"),
        (Quantity(5.5, "stone"), "not a quantity"),
        (Quantity(float("nan"), "kg"), "not a quantity"),
    ],
    ids=repr,
)
def test_a_malformed_term_is_refused(value, fault):
    for read in (from_python, CellReader().object):
        with pytest.raises(DataError, match=fault):
            read(value)


def test_a_malformed_subject_is_refused():
    with pytest.raises(DataError, match="not an absolute IRI"):
        CellReader().subject(IRI("a b"))


def test_a_magnitude_is_kept_as_it_was_written():
    assert [from_python(Quantity(it, "kg")).lexical for it in (5, 0.1)] == ["5 kg", "0.1 kg"]
    with pytest.raises(DataError, match="not a number"):
        Quantity("five", "kg")
