"""The notes on expressions that never have a value, or are never true."""

import pytest

WHERE = "?s ex:wind ?wind ?l ?t ; ex:pressure ?p ; ex:name ?name ; ex:mixed ?mixed"


@pytest.fixture(scope="module")
def storms(shared_db):
    shared_db.update("""INSERT DATA {
        ex:a ex:wind 50 "20, -60" "2020-09-01T06:00" ; ex:pressure 990 hPa ; ex:name "Ana"@en ;
             ex:mixed 5, "five", 5 kg }""")
    return shared_db


def notes(db, condition):
    return db.query(f"SELECT * {{ {WHERE} FILTER ({condition}) }}").notes


@pytest.mark.parametrize(
    ("condition", "words", "repaired"),
    [
        ("?l + 1 > 0", ("?l + 1 never", "a place", "geof:minX(?l)"), "geof:minX(?l) + 1 < 0"),
        ("DISTANCE(?l, ?l) < 3 kg", ("length", "mass", "km"), "DISTANCE(?l, ?l) < 3 km"),
        ('?wind > "strong"', ('?wind > "strong"', "a number", "a string"), "?wind > 34"),
        ('?wind IN ("50")', ("is never true", "quotation marks"), "?wind IN (50)"),
        ("STRLEN(?wind) = 2", ("STRLEN(?wind)", "STR(?wind)"), "STRLEN(STR(?wind)) = 2"),
        ('?p > "3 furlongs"^^cdt:ucum', ("unknown unit",), '?p > "3 [psi]"^^cdt:ucum'),
        ('CONVERT(?p, "psi") > 3', ("unknown unit",), 'CONVERT(?p, "[psi]") > 3'),
        ('CONVERT(?wind, "m/s") > 3', ("* 1 kn",), 'CONVERT(?wind * 1 kn, "m/s") > 3'),
        ("2 * ?p > 1 km", ("pressure", "hPa"), "2 * ?p > 1 hPa"),
        ("?p / 1 h > 1 hPa", ("never has a value",), "?p / 1 h > 1 hPa/h"),
        ("DURATION(?t) < 3", ("a duration", "3 d"), "DURATION(?t) < 3 d"),
        ('START(?t) > "2019"', ("TIME(",), 'TIME(START(?t) > "2019")'),
        ("YEAR(?l) = 2020", ("then the time",), "YEAR(?t) = 2020"),
        ('?name = "Ana"', ("language tag", "STR(?name)"), 'STR(?name) = "Ana"'),
        ('?s = "a"', ("an IRI", "ex:name"), "?s = ex:a"),
        ('ADJUST(NOW(), "+02:00") > START(?t)', ("2 h",), "ADJUST(NOW(), 2 h) > START(?t)"),
        ("?wind / 0 > 1", ("by zero",), "?wind / 2 > 1"),
        ("?t - ?t >= 0", ("((?t - ?t) / 1 h)",), "((?t - ?t) / 1 h) >= 0"),
        ("?p * 1000 > 5 Pa", ("CONVERT",), 'CONVERT(?p, "Pa") > 5 Pa'),
        ("GAP(?t, ?t)", ("is never true", "Compare"), "GAP(?t, ?t) = 0 s"),
        ("xsd:integer(?t) > 1", ("xsd:integer(?t)",), "YEAR(?t) > 1"),
    ],
)
def test_the_note_names_a_repair_that_works(storms, condition, words, repaired):
    [note] = notes(storms, condition)
    assert [it for it in words if it not in note] == [], note
    result = storms.query(f"SELECT * {{ {WHERE} FILTER ({repaired}) }}")
    assert list(result) and not result.notes


@pytest.mark.parametrize(
    "condition",
    [
        "?mixed > 7",
        "STRLEN(?mixed) > 7",
        "?mixed < 1 g",
        "?wind / (?wind - 50) > 1",
        "?p > 2000",
        "?p * 1000 > 5 && 2 * ?p > 1 bar",
        "IF(isNumeric(?wind), ?wind, STRLEN(?wind)) > 99",
        'WITHIN(?s, "MBR((0, 1)(0, 1))")',
        'DURATION(STR(?t)) > 1 d && xsd:date(STR(?name)) > "2020-01-01"^^xsd:date',
        'REGEX(?name, "z") || SUBSTR(?name, ?wind) = "x" || !BOUND(?l)',
    ],
)
def test_what_fails_only_for_these_rows_draws_no_note(storms, condition):
    assert notes(storms, condition) == []


def test_each_binding_of_a_generic_plan_has_its_own_notes(storms):
    found = [notes(storms, f"?p > {it}") for it in ("1 hPa", "2 hPa", "3 km", "4 bar", "5 kg")]
    assert [it and it[0].split(" never")[0] for it in found] == [
        [],
        [],
        "?p > 3 km",
        [],
        "?p > 5 kg",
    ]


@pytest.mark.parametrize(
    ("query", "start"),
    [
        ("SELECT (SUM(?n) AS ?r) { ?s ex:name ?n }", "SUM(?n) never has a value"),
        ("SELECT (MAX(?n) + 1 AS ?r) { ?s ex:name ?n }", "MAX(?n) + 1 never has a value"),
        ("SELECT (YEAR(?t) AS ?r) { ?s ex:name ?n ?l ?t }", "?t never has a value"),
        ('SELECT ?s { ?s ex:wind "50" }', 'No statement matches ?s ex:wind "50"'),
        ("SELECT ?s { ?s ex:wind ?w ?l ?t { FILTER (YEAR(?t) > 1) } }", "?t has no value in an"),
        (
            "SELECT ?s (COUNT(*) AS ?n) { ?s ex:wind ?w } GROUP BY ?s HAVING (?n > 0)",
            "?n has no value in HAVING",
        ),
        (
            'SELECT * { VALUES ?t { "1t/5t"^^fst:interval } FILTER (DURATION(?t) > 2 h) }',
            "In DURATION(?t) > 2 h, the unit is ignored",
        ),
        (
            """SELECT * { ?s ex:wind ?w ?l LATERAL {
                 SELECT ?z { ?z ex:wind ?v ?m } ORDER BY DISTANCE(?l, ?m) LIMIT 1 } }""",
            "Inside LATERAL, a sub-select uses ?l",
        ),
        (
            "DEFINEASC heavy AS (1 kg, 2 kg) SELECT ?s { ?s ex:pressure ?p FILTER (?p IS heavy) }",
            "?p IS heavy never has a value",
        ),
        (
            "SELECT * { ?s ex:wind ?w LATERAL { SELECT ?p { ?s ex:pressure ?p } LIMIT 1 } }",
            "Inside LATERAL, a sub-select uses ?s",
        ),
    ],
)
def test_other_places(storms, query, start):
    [note] = storms.query(query).notes
    assert note.startswith(start)


def test_an_update_has_them_too(storms):
    report = storms.update(
        "INSERT { ?s ex:big true } WHERE { ?s ex:pressure ?p FILTER (?p > 1 m) }"
    )
    assert report.inserted == 0 and "never has a value" in report.notes[0]


def test_they_read_no_data(storms, sent):
    result = storms.query('SELECT * { ?s ex:wind ?w FILTER (?w > "strong") }')
    sent.clear()
    assert result.notes and not sent
