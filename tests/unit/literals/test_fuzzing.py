"""Any cell and any stRDFS literal gives a value or one of our errors."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from fst_neo4j import FstError
from fst_neo4j.literals.cells import CellReader, split_degree
from fst_neo4j.literals.point_sets import parse_point_set
from fst_neo4j.schema.keys import decode, encode
from fst_neo4j.schema.records import term_record
from fst_neo4j.schema.storage import place_record, time_columns

fuzzing = settings(max_examples=400, deadline=None, derandomize=True, database=None)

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


@fuzzing
@given(cells, st.sampled_from(["subject", "predicate", "object"]) | st.just("object"))
def test_a_cell_is_refused_or_can_be_stored_and_read_back(cell, role):
    with suppress(FstError):
        degree, rest = split_degree(cell)
        term = getattr(CellReader(), role)(rest)
        assert 0 <= degree <= 1
        assert len(term_record(term, "wgs84")["key"].encode()) < 8_000
        assert encode(decode(encode(term))) == encode(term)


@fuzzing
@given(point_sets, st.sampled_from(["wgs84", "planar"]))
def test_a_point_set_is_refused_or_can_be_stored(text, crs):
    with suppress(FstError):
        found = parse_point_set(text, crs, lambda _: None)
        if found.place:
            x, y, _ = place_record(found.place)["point"]
            assert crs == "planar" or (abs(x) <= 180 and abs(y) <= 90)
        for time in found.times:
            assert time.start is None or time.end is None or time.start <= time.end
            assert time_columns(time)[0] == str(time)
