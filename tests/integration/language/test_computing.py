"""Times, quantities and statistics, with answers from XPath's examples or worked by hand."""

import io
import math
import random
import statistics
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest

from fst_neo4j import LimitError, Literal, Quantity, QueryError, QuerySyntaxError
from tests.support.sparql import ask, table

DAY_TIME, YEAR_MONTH = "^^xsd:dayTimeDuration", "^^xsd:yearMonthDuration"
WAYS = ("optimised", "safe mode")


@pytest.fixture(scope="module")
def data(shared_db):
    shared_db.update(f"""INSERT DATA {{
        ex:a ex:weight 2 kg ; ex:score 1 ; ex:takes "PT90M"{DAY_TIME} .
        ex:b ex:weight 500 g ; ex:score 2 ; ex:takes "P1D"{DAY_TIME} .
        ex:c ex:weight 3 lb ; ex:score 4 ; ex:takes 2 h .
        ex:d ex:score 9 .
        ex:cosmos ex:began "-13798000000-01-01T00:00:00Z"^^xsd:dateTime .
        ex:earth ex:began "-4540000000-01-01T00:00:00Z"^^xsd:dateTime .
        ex:canal ex:began "1794-06-01T00:00:00Z"^^xsd:dateTime .
        ex:call strdfs:TimeSlice "2019-01", "2019-01-31/2019-02-02", "2019-06" .
        GRAPH ticks {{ ex:a ex:on ex:x [] "9t/14t" . ex:b ex:on ex:x [] "20t/.." }} }}""")
    return shared_db


def text_of(row, name="r"):
    return getattr(row.terms[name], "lexical", None)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1.1 km < 2 * 500 m", "false"),
        ("2 * 1 km + 500 m", "2.5 km"),
        ("2 * 1 km + 2 * 500 m", "3.0"),
        ("2 * 65 kg + 2 * 1 m", "132.0"),
        ("2 * 65 kg + 1 m", None),
        ("100 km / 2 h", "50 km/h"),
        ("50 km/h * 90 min", "75 km"),
        ("100 / 2 h * 180 min", "150.0"),
        (f'120 km / "PT2H"{DAY_TIME}', "60 km/h"),
        (f'100 m / "PT10S"{DAY_TIME}', "10 m/s"),
        (f'1 h + "PT30M"{DAY_TIME}', "1.5 h"),
        (f'"PT30M"{DAY_TIME} + 2 * 1 h', "PT2H30M"),
        (f'1 km / "P1M"{YEAR_MONTH}', None),
        (f'"P1Y"{YEAR_MONTH} > 40 d', "true"),
        (f'"P1M"{YEAR_MONTH} > 30 d', None),
        ('CONVERT(1 km / 4000 m, "%")', "25 %"),
        ('CONVERT(36 km/h, "m/s")', "10 m/s"),
        ('CONVERT(2 * 65 kg, "g")', "130000 g"),
        ('CONVERT(100 Cel, "[degF]")', "212 [degF]"),
        ('CONVERT(1 ng, "t")', "0.000000000000001 t"),
        ("CONVERT(1500 m, <http://qudt.org/vocab/unit/KiloM>)", "1.5 km"),
        (f'CONVERT("P1DT12H"{DAY_TIME}, "d")', "1.5 d"),
        ("xsd:decimal(65 kg)", "65.0"),
        ("xsd:decimal(2 * 1 km) + 500 m", "502.0"),
        ("SQRT(9 ha)", "300 m"),
        ("70 kg / POW(2 m, 2)", "17.5 kg/m2"),
        ("ROUND(math:sin(30 deg) * 10)", "5.0"),
        ("POW(2, 10)", "1024.0"),
        ("math:pow(-1, 1e0/0)", "1.0"),
        ("math:pow(0, -3)", "INF"),
        ("LN(0)", "-INF"),
        ("SQRT(-1)", "NaN"),
        # The examples of XPath's Functions and Operators.
        (f'"P2Y11M"{YEAR_MONTH} * 2.3', "P6Y9M"),
        (f'"P3Y4M"{YEAR_MONTH} / "-P1Y4M"{YEAR_MONTH}', "-2.5"),
        (f'"PT2H10M"{DAY_TIME} * 2.1', "PT4H33M"),
        (f'"P1DT2H30M10.5S"{DAY_TIME} / 1.5', "PT17H40M7S"),
        (f'"2000-10-31-05:00"^^xsd:date - "P1Y1M"{YEAR_MONTH}', "1999-09-30-05:00"),
        ('"2000-10-30"^^xsd:date - 75 h', "2000-10-26"),
        ('"23:12:00+03:00"^^xsd:time + 27.25 h', "02:27:00+03:00"),
        ('ADJUST("2002-03-07T10:00:00-07:00"^^xsd:dateTime, 10 h)', "2002-03-08T03:00:00+10:00"),
        ('ADJUST("2002-03-07T10:00:00-07:00"^^xsd:dateTime, "")', "2002-03-07T10:00:00"),
        (f'date(2020.02) + "P1M"{YEAR_MONTH}', "2020-03"),
        (f'date(2020.01.31) + "P1M"{YEAR_MONTH}', "2020-02-29"),
        ('DURATION("2019-04-25")', "P1D"),
        ('DURATION("9t/14t")', "5"),
        ('GAP("2019-03", "2019-04")', "PT0S"),
        ('GAP("2021", "2019")', "P366D"),
        ('PERIOD("2021-01-01", "WEEK")', "2020-12-28/2021-01-03"),
        ("DURATION(ex:call)", "P63D"),
        ('GAP(ex:call, "2019-05-30")', "P1D"),
        ('OVERLAP(ex:call, "2019-02/2019-03")', "2019-02/2019-02-02"),
        ('OVERLAP(ex:call, "2019")', None),
    ],
)
def test_expression(data, expression, expected):
    [row] = data.query(f"SELECT ({expression} AS ?r) {{}}")
    assert text_of(row) == expected


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?s { ?s ex:weight ?w } ORDER BY (?w * 2)", [("b",), ("c",), ("a",)]),
        ("SELECT (MAX(?w * 2) AS ?r) { ?s ex:weight ?w }", [(4,)]),
        ("SELECT (SUM(?w * 2) > 7700 g AS ?r) { ?s ex:weight ?w }", [(True,)]),
        ("SELECT (SUM(?w * 2e0) < 7.8 kg AS ?r) { ?s ex:weight ?w }", [(True,)]),
        (
            """SELECT ?s { { SELECT ?s (?w / 2 AS ?half) { ?s ex:weight ?w } ORDER BY ?s LIMIT 2 }
                           UNION { ?s ex:score 9 BIND (9 AS ?half) }
                           FILTER (COALESCE(?half, 0) > 900 g) }""",
            [("a",)],
        ),
        (
            """DEFINEASC heavy AS (3 kg, 4 kg)
               SELECT ?s { ?s ex:weight ?w FILTER (2 * ?w IS heavy) }""",
            [("a", 1)],
        ),
        ("SELECT ?s { ?s ex:takes ?d } ORDER BY ?d", [("a",), ("c",), ("b",)]),
        ("SELECT ?s { ?s ex:takes ?d FILTER (?d = 1.5 h) }", [("a",)]),
        ("SELECT (SUM(?d) / 1 h AS ?r) { ?s ex:takes ?d }", [(27.5,)]),
        ("SELECT (MEDIAN(?d) / 1 h AS ?r) { ?s ex:takes ?d }", [(2,)]),
        ("SELECT (PRODUCT(?x) AS ?p) (MEDIAN(?x) AS ?m) { ?s ex:score ?x }", [(72, 3)]),
        ("SELECT (PRODUCT(?x) AS ?p) (MEDIAN(?x) AS ?m) { ?s ex:none ?x }", [(1, None)]),
        ("SELECT (STDEV(?x) AS ?r) { ex:a ex:score ?x }", [(None,)]),
        ("SELECT ?s { ?s ex:began ?b } ORDER BY ?b", [("cosmos",), ("earth",), ("canal",)]),
        (
            "SELECT (YEAR(START(?b) + 400 d) AS ?r) { ?s ex:began ?b } ORDER BY ?r",
            [(-13_797_999_999,), (-4_539_999_999,), (1795,)],
        ),
        (
            "SELECT ?s FROM ticks { ex:a ex:on [] [] ?t BIND (?t + 0 AS ?u) ?s ex:on [] [] ?u }",
            [("a",)],
        ),
        ('SELECT ?s { ?s ex:began ?b FILTER TIME(?b < "-4540000000"^^xsd:gYear) }', [("cosmos",)]),
        (
            """SELECT (DURATION(?t) AS ?d) (DURATION(?u) AS ?open) (GAP(?u, ?t) AS ?gap)
                      (?u - ?t AS ?apart) (STR(?u + 2) AS ?later)
                      (STR(OVERLAP(?t + 8, ?u)) AS ?both)
               FROM ticks { ex:a ex:on [] [] ?t . ex:b ex:on [] [] ?u }""",
            [(5, None, 6, 11, "22t/..", "20t/22t")],
        ),
    ],
)
def test_query(data, query, expected, way):
    rows = ask(data, query, way)
    plain = [
        tuple(str(it).rpartition("g/")[2] if isinstance(it, str) else it for it in row.values())
        for row in rows
    ]
    assert plain == expected


def test_statistics_are_those_of_python(data):
    scores = [1, 2, 4, 9]
    [row] = data.query("""SELECT (STDEV(?x) AS ?spread) (PERCENTILE(?x, 0.9) AS ?high)
                                 (SUM(LN(?x)) AS ?logs) { ?s ex:score ?x }""")
    assert row["spread"] == pytest.approx(statistics.stdev(scores), rel=1e-14)
    assert float(row["high"]) == statistics.quantiles(scores, n=10, method="inclusive")[-1]
    assert row["logs"] == pytest.approx(math.log(72))


def test_rows_keep_the_python_classes_of_the_first_release(data):
    [row] = data.query("""SELECT (2 * ?w AS ?number) (?w / 1 h AS ?rate) ?d
        ("08:30:00"^^xsd:time AS ?clock) { ex:a ex:weight ?w ; ex:takes ?d }""")
    assert [type(it) for it in row.values()] == [Decimal, Quantity, Literal, Literal]
    assert type(row.terms["number"]) is Literal


def test_python_durations_and_times_can_be_parameters(data):
    given = {"limit": timedelta(minutes=100), "noon": time(12)}
    query = "SELECT ?s (HOURS(?noon + ?d) AS ?h) { ?s ex:takes ?d FILTER (?d < ?limit) }"
    assert table(data.query(query, given)) == [("a", 13)]


def test_computed_values_are_stored_plainly(db):
    db.update('INSERT DATA { ex:a ex:weight 2 kg [] "2019-04-25" }')
    db.update("""INSERT { ex:b ex:twice ?twice [] ?later ; ex:lasts ?d } WHERE {
        ex:a ex:weight ?w [] ?t BIND (2 * ?w AS ?twice) BIND (?t + 2 d AS ?later)
        BIND (DURATION(?t) AS ?d) }""")
    [row] = db.query("SELECT ?t (?x + 1 g AS ?r) ?d { ex:b ex:twice ?x [] ?t ; ex:lasts ?d }")
    assert (str(row["t"]), text_of(row), text_of(row, "d")) == ("2019-04-27", "5.0", "P1D")
    assert not db.check()


def test_aftershocks(db):
    chance, start = random.Random(1), datetime(2019, 7, 1, tzinfo=UTC)
    quakes = [
        (n, chance.randrange(20, 50), chance.uniform(0, 200), chance.randrange(3 * 10**9))
        for n in range(300)
    ]
    lines = (
        f"q{n},mag,{size},{x},0,{(start + timedelta(milliseconds=ms)).isoformat()}"
        for n, size, x, ms in quakes
    )
    graph = db.graph("quakes", crs="planar")
    text = "\n".join(("subject,predicate,object,lon,lat,time", *lines))
    graph.load(io.BytesIO(text.encode()), format="csv")
    query = """SELECT ?a ?b { ?a ex:mag ?m ?l ?t . ?b ex:mag ?n ?k ?u
        FILTER (?m >= 45 && ?n < ?m && ?u > ?t && DISTANCE(?l, ?k) < 50 km)
        FILTER (START(?u) - START(?t) < 72 h) }"""
    expected = [
        (f"q{a}", f"q{b}")
        for a, m, x, t in quakes
        for b, n, y, u in quakes
        if m >= 45 and n < m and abs(x - y) < 50 and 0 < u - t < 72 * 3_600_000
    ]
    assert expected and sorted(table(graph.query(query))) == sorted(expected)
    assert not graph.explain(query).client_steps


def test_a_distance_over_a_duration_is_a_speed(db):
    graph = db.graph("walk", crs="planar")
    graph.update("""INSERT DATA {
        ex:a ex:at 1 "POINT(0 0)" "2019-01-01T06:00", 2 "POINT(3 4)" "2019-01-01T06:30" }""")
    query = (
        "SELECT (DISTANCE(?l, ?m) / (?u - ?t) AS ?v) { ex:a ex:at 1 ?l ?t, ?n ?m ?u } ORDER BY ?n"
    )
    assert [row["v"] for row in graph.query(query)] == [None, Quantity(10, "km/h")]
    assert not graph.explain(query).client_steps


def test_every_new_function_has_an_iri_for_strict_mode(data):
    prologue = "PREFIX fst: <urn:fst:> PREFIX ex: <http://example.org/>"
    query = f"""{prologue} SELECT (fst:median(fst:pow(?x, 2)) AS ?r) (fst:duration("2019") AS ?d)
        (fst:convert(fst:gap("2019", "2021"), "d") AS ?gap) {{ ?s ex:score ?x }}"""
    [row] = data.query(query, strict=True)
    assert [text_of(row, it) for it in row] == ["10.0", "P365D", "366 d"]
    for call in ('DURATION("2019")', "MEDIAN(1)", "SQRT(4)"):
        with pytest.raises(QuerySyntaxError, match="not standard"):
            data.query(f"SELECT ({call} AS ?r) {{}}", strict=True)


def test_the_new_words_are_still_names(db):
    db.update("INSERT DATA { GRAPH period { ex:gap ex:duration ex:median } }")
    query = "DEFINEASC product AS (1, 2) SELECT ?x FROM period { gap duration ?x }"
    assert table(db.query(query)) == [("median",)]


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ('PERIOD(?t, "fortnight")', "not a period"),
        ("PERCENTILE(1, 90)", "from 0 to 1"),
        ("PERCENTILE(1, ?t)", "constant"),
        ('GAP(?t, "2019")', "ticks"),
    ],
)
def test_a_wrong_argument_is_refused(data, expression, message):
    with pytest.raises(QueryError, match=message):
        data.query(f"SELECT ({expression} AS ?r) FROM ticks {{ ?s ex:on [] [] ?t }}")


def test_an_exact_product_has_a_limit(data):
    with pytest.raises(LimitError, match="PRODUCT"):
        data.query(f"SELECT (PRODUCT({'7' * 60_000}) AS ?r) {{ ?s ex:score ?x }}")


@pytest.mark.parametrize(
    "texts",
    [["12", " -0.5", ".000001", "999999999.999999", "7."], ["0.1234567", "12345678901.5", "1"]],
    ids=["in Cypher", "too long for it"],
)
def test_texts_are_cast_to_exact_decimals(db, texts):
    listed = " ".join(f'"{it}"' for it in texts)
    [row] = db.query(f"SELECT (SUM(xsd:decimal(?text)) AS ?sum) {{ VALUES ?text {{ {listed} }} }}")
    assert row["sum"] == sum(map(Decimal, texts))
