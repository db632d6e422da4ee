"""Generated cells and stRDFS literals.

Those that are well formed must give the values that they were written from. Any other is either
refused with advice, or can be stored and read back.
"""

from datetime import UTC, date, datetime, timedelta, timezone
from fractions import Fraction

import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fst_neo4j import IRI, BlankNode, FstError, Interval, Literal
from fst_neo4j.literals.cells import CellReader, split_degree
from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.literals.point_sets import parse_point_set
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.terms import ntriples
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.records import term_record
from fst_neo4j.schema.storage import place_record, time_columns

fuzzing = settings(max_examples=400, deadline=None, derandomize=True, database=None)
each_form = settings(fuzzing, max_examples=100)

EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
KILOGRAMS = {"kg": 1, "g": Fraction(1, 1000), "mg": Fraction(1, 10**6)}
METRES = {"m": 1, "km": 1000, "cm": Fraction(1, 100), "ft": Fraction(3048, 10_000)}

systems = st.sampled_from(["wgs84", "planar"])
roles = st.sampled_from(["subject", "predicate", "object"])
words = st.text("abcxyzABCéß", min_size=1, max_size=6)


def read_cell(cell, role="object"):
    degree, rest = split_degree(cell)
    return degree, getattr(CellReader(), role)(rest)


def stored(cell):
    return term_record(read_cell(cell)[1], "wgs84")


def thousandths(number):
    return f"{'-' * (number < 0)}{abs(number) // 1000}.{abs(number) % 1000:03}"


@each_form
@given(st.integers(-(2**63), 2**63 - 1))
def test_an_integer(number):
    record = stored(str(number))
    assert (record["datatype"], record["value"]) == (XSD + "integer", number)


@each_form
@given(st.integers(-(10**12), 10**12))
def test_a_decimal(number):
    record = stored(thousandths(number))
    assert (record["datatype"], record["value"]) == (XSD + "decimal", number / 1000)


@each_form
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_double(number):
    record = stored(f"{number:.17e}")
    assert (record["datatype"], record["value"]) == (XSD + "double", number)


@each_form
@given(st.integers(0, 10**9), st.sampled_from([KILOGRAMS, METRES]), st.data())
def test_a_quantity(number, units, data):
    unit, base = data.draw(st.sampled_from(list(units))), next(iter(units))
    record = stored(f"{thousandths(number)} {unit}")
    assert (record["value"], record["dimension"]) == (
        float(Fraction(number, 1000) * units[unit]),
        base,
    )


@each_form
@given(st.dates())
def test_a_date_lasts_the_whole_day(day):
    record = stored(day.isoformat())
    assert record["datatype"] == XSD + "date"
    assert [datetime.fromisoformat(record[it]) for it in ("start", "end")] == [
        datetime.combine(day, clock.time(), UTC) for clock in (datetime.min, datetime.max)
    ]


@each_form
@given(
    st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1)),
    st.integers(-14 * 60, 14 * 60),
    st.sampled_from("T "),
)
def test_a_date_and_time_in_any_zone(local, minutes, separator):
    moment = local.replace(tzinfo=timezone(timedelta(minutes=minutes)))
    record = stored(moment.isoformat(separator))
    assert (record["datatype"], record["zoned"]) == (XSD + "dateTime", True)
    assert datetime.fromisoformat(record["value"]) == moment


@each_form
@given(st.text(), st.sampled_from([None, "de", "en-GB"]), st.booleans())
def test_a_quoted_text(text, language, escape_all):
    inner = "".join(f"\\U{ord(it):08X}" if escape_all or it in '"\\' else it for it in text)
    _, term = read_cell(f'"{inner}"' + (f"@{language}" if language else ""))
    assert (term.lexical, term.language) == (text, language)


@each_form
@given(st.lists(words, min_size=1, max_size=3), roles, st.integers(1, 1000), st.data())
def test_a_name_or_iri_with_a_degree(parts, role, degree, data):
    name = "_".join(parts)
    cell = data.draw(st.sampled_from([" ".join(parts), f"ex:{name}", EX + name, f"<{EX}{name}>"]))
    found, term = read_cell(f"{thousandths(degree)}/{cell}", role)
    assert (found, type(term), term) == (degree / 1000, IRI, EX + name)


@st.composite
def bounded(draw, variable, values, write):
    """Two different values, and one way to say that the variable lies between them."""
    ends = sorted(draw(st.lists(values, min_size=2, max_size=2, unique=True)))
    low, high = map(write, ends)
    less, more = draw(st.sampled_from([("<", ">"), ("<=", ">="), ("≤", "≥")]))
    forms = [
        f"{low} {less} {variable} {less} {high}",
        f"{high}{more}{variable}{more}{low}",
        f"({variable} {less} {high} and {variable} {more} {low})",
    ]
    return tuple(ends), draw(st.sampled_from(forms))


def angles(variable, limit, hemispheres):
    """In whole minutes of arc."""

    def write(minutes):
        return f"{abs(minutes) // 60}°{abs(minutes) % 60}'{hemispheres[minutes < 0]}"

    return bounded(variable, st.integers(-limit * 60, limit * 60), write)


@each_form
@given(
    angles("L", 90, "NS"),
    angles("D", 180, "EW"),
    bounded("H", st.integers(0, 9000), "{}m".format),
    bounded("t", st.integers(0, 10**6), "{}t".format),
    st.sampled_from([" and ", " ∧ ", " && ", ", "]),
    st.data(),
)
def test_a_box_with_heights_and_ticks(north, east, height, ticks, joint, data):
    texts = data.draw(st.permutations([text for _, text in (north, east, height, ticks)]))
    if joint == ", ":  # A comma joins comparisons, and not groups in brackets.
        texts = [text.strip("()") for text in texts]
    found = parse_point_set(joint.join([*texts, "k = 3t"]))
    sides = [axis[0][end] / 60 for end in (0, 1) for axis in (east, north)]
    assert shapely.from_wkt(found.place.wkt).bounds == pytest.approx(sides)
    assert found.place.altitude == height[0]
    assert found.times == (Interval(*ticks[0], ticks=True),)
    assert found.reference == Interval(3, 3, ticks=True)


@each_form
@given(
    st.sets(st.tuples(st.integers(-180, 180), st.integers(-90, 90)), min_size=1, max_size=4),
    bounded("t", st.dates(date(1000, 1, 1), date(9000, 1, 1)), date.isoformat),
    systems,
)
def test_alternative_points_between_two_days(points, days, crs):
    (first, last), during = days
    either = " or ".join(f"L = {y} and D = {x}" for x, y in points)
    found = parse_point_set(f"({either}) and {during}", crs)
    assert set(map(tuple, shapely.get_coordinates(shapely.from_wkt(found.place.wkt)))) == points
    start, after = (
        (it - EPOCH.date()).days * 86_400 * 10**6 for it in (first, last + timedelta(1))
    )
    assert (found.place.crs, found.times) == (crs, (Interval(start, after - 1),))


NUMBERS = ["0", "1", "-7", "007", "0.9", "91", "1e400", "1e-400", "9" * 400, "9" * 5000, "٣", "²"]
NUMBERS += ["1e99999999999999999999", "NaN", "INF", "1,075"]
TIMES = ["2019-02-28", "2019-02-30", "-0044-03-15", "T24:00:00", "T06:00:60.5", "+14:01", "Z", "9t"]
MARKS = [*"\"<>\\/@:_%#`{}.,'-+ \n\0", "\\u0060", "\\uD800", "\\U00110000", "^^", "://", "[", ".."]
WORDS = ["ex:", "rdf:type", "http", "urn:", "_:", "de", "true", " kg", " km/h", " Cel", "POINT("]
TYPES = ["xsd:" + it for it in ("integer", "decimal", "double", "float", "byte", "boolean", "date")]
TYPES += ["xsd:dateTime", "xsd:gYear", "xsd:gYearMonth", "xsd:duration", "rdf:langString"]
TYPES += ["cdt:ucum", "fst:interval", "geo:wktLiteral", "geo:geoJSONLiteral", "geo:gmlLiteral"]


def joined(pieces, most):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=most).map("".join)


values = st.sampled_from(NUMBERS + TIMES) | joined(NUMBERS + TIMES + MARKS + WORDS, 5)
cells = values | st.builds('"{}"^^{}'.format, values, st.sampled_from(TYPES))

comparisons = st.builds(
    "{}{} {} {}{}".format,
    st.sampled_from(["", "", "", "1 < ", "2t ≤ ", "9° > "]),
    st.sampled_from("LDHtk"),
    st.sampled_from(["=", "<", "≥"]),
    st.sampled_from(NUMBERS + TIMES),
    st.sampled_from(["", "", "°N", "°W", "°30'E", "m", " ft", "t"]),
)
point_sets = st.recursive(
    comparisons | joined([*"LDHtk()<=∧∨,", " and ", " or ", *NUMBERS], 6),
    lambda part: st.builds("({}){}{}".format, part, st.sampled_from([" and ", " or ", ","]), part),
    max_leaves=5,
)


def accepted(read, *arguments):
    """What was read, or None after a refusal that says what is wrong and what to do."""
    try:
        return read(*arguments)
    except FstError as refusal:
        assert refusal.message.strip()
        assert refusal.hint and refusal.hint.strip()
        return None


@fuzzing
@given(cells, roles | st.just("object"))
@example("語" * 5000, "subject")
@example("_:b", "predicate")
def test_a_cell_is_refused_or_can_be_stored_and_read_back(cell, role):
    if not (found := accepted(read_cell, cell, role)):
        return
    degree, term = found
    assert 0 <= degree <= 1
    kinds = {"predicate": IRI, "subject": IRI | BlankNode, "object": IRI | BlankNode | Literal}
    assert isinstance(term, kinds[role])
    record = term_record(term, "wgs84")
    assert len(record["key"].encode()) < 8_000
    for again in (decode(record.get("term", record["key"])), read_cell(ntriples(term), role)[1]):
        assert (type(again), again) == (type(term), term)


@fuzzing
@given(point_sets, systems)
@example("L = 91 and D = 1", "wgs84")
def test_a_point_set_is_refused_or_can_be_stored_and_read_back(text, crs):
    if not (found := accepted(parse_point_set, text, crs, lambda _: None)):
        return
    assert found.place or found.times or found.reference
    if found.place:
        record = place_record(found.place)
        x, y, _ = record["point"]
        assert crs == "planar" or (abs(x) <= 180 and abs(y) <= 90)
        assert parse_place(record["place"], crs) == found.place
    for time in filter(None, (*found.times, found.reference)):
        assert time.start is None or time.end is None or time.start <= time.end
        assert parse_time(time_columns(time)[0]) == time
