import uuid
from datetime import UTC, date, datetime
from itertools import product
from pathlib import Path

import pytest

from fst_neo4j import QueryError
from fst_neo4j.geometry import allen
from fst_neo4j.literals.time_text import parse_time
from tests.support.sparql import WAYS, ask, load, table

EXAMPLES = Path(__file__).parents[3] / "examples"
PREFIXES = """
PREFIX om: <http://example.org/om/> PREFIX ssn: <http://example.org/ssn/>
PREFIX ex: <http://example.org/> PREFIX strdfs: <http://strdf.di.uoa.gr/ontology#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
REIGNS = """subject,predicate,object,time,reference
march,holds,x,2019-03,2020
april,holds,x,2019-04,2019-04-10
since,holds,x,2019-04-15/..,2000
ancient,holds,x,-0044-03-15,
sixties,holds,x,196#-##-##,
always,holds,x,,
"""
# Data for the three queries of paper 3, which prints none.
PROGRAMS = PREFIXES + "".join(
    f'{subject} strdfs:{predicate} "{text}"^^strdfs:SemiLinearPointSet .\n'
    for subject, predicate, text in [
        ("om:hasProCallP", "TimeSlice", "9t ≤ t ≤ 14t and k = 0t"),
        ("om:hasProCallQ", "TimeSlice", "9t <= t <= 14t and k = 0t"),
        (
            "om:hasCallPBy",
            "SpatiotemporalGeo",
            "t = 8t and t = 18t and 20°N < L < 21°N and 45°E < D < 46°E",
        ),
        ("om:hasCallQBy", "SpatiotemporalGeo", "t = 18t and L = 21°N and D = 46°E"),
        ("ex:wood", "SpatialGeometry", "1.1 < L < 1.2 and 1.1 < D < 1.2"),
        ("ex:copse", "SpatialGeometry", "5.1 < L < 5.2 and 5.1 < D < 5.2"),
        ("ex:nearFire", "SpatialGeometry", "1 < L < 2 and 1 < D < 2"),
        ("ex:farFire", "SpatialGeometry", "5 < L < 6 and 5 < D < 6"),
        ("ex:town", "SpatialGeometry", "L = 2.0005 and D = 1.5"),
        ("ex:early", "TimeSlice", "t = 1t and t = 2t"),
        ("ex:late", "TimeSlice", "20t ≤ t ≤ 30t and k = 25t"),
    ]
)
PROGRAMS += """
ex:p a ex:Program ; om:hasProCallP ex:TimeSlice1 ; om:hasCallPBy ex:SoundWaveReceiver .
ex:q a ex:Program ; om:hasProCallQ ex:TimeSlice2 ; om:hasCallQBy ex:SoundWaveReceiver .
ex:wood a ex:Region ; ex:cover ex:Pines . ex:copse a ex:Region ; ex:cover ex:Pines .
ex:Pines rdfs:subClassOf ex:Forests . ex:town a ex:City .
ex:nearFire a ex:DestroyedArea . ex:farFire a ex:DestroyedArea .
ex:early ex:on "2019-03-05"^^xsd:date ; ex:noted "2019-03-05" .
"""


@pytest.fixture(scope="module")
def world(open_dataset, tmp_path_factory):
    folder = tmp_path_factory.mktemp("time")
    with open_dataset() as db:
        for name, text in {"reigns.csv": REIGNS, "programs.ttl": PROGRAMS}.items():
            (folder / name).write_text(text, encoding="utf-8")
            db.graph(name.partition(".")[0]).load(folder / name)
        db.graph("flight").load(EXAMPLES / "flight.csv")
        db.graph("receiver").load(EXAMPLES / "receiver.ttl")
        yield db
        db.clear()


def answers(world, graph, query):
    result = world.graph(graph).query(PREFIXES + query)
    short = [
        [str(row[it]).removeprefix("http://example.org/") for it in result.variables]
        for row in result
    ]
    return sorted(map(" ".join, short))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("TIME(?t > date(2018.01.01), ?t < date(2019.12.31))", "april march"),
        ('TIME(?t < "2019-04")', "ancient march sixties"),
        ('TIME(?t <= "2019-03-31"^^xsd:date, ?t >= "1960")', "march sixties"),
        ('TIME(?t = "2019-03-01/2019-03-31")', "march"),
        ('?t DURING "2019"', "april march"),
        ('?t AT "2019-04-30T23:59:59Z"^^xsd:dateTime', "april since"),
        ('?t AT "../0001"', "ancient"),
        ("?t AT 1969", "sixties"),
        ('time:intervalMeets(?t, "April 2019")', "march"),
        ('START(?t) = "2019-04-01T00:00:00Z"^^xsd:dateTime', "april"),
        ("YEAR(END(?t)) = 1969", "sixties"),
        ("TIME(END(?t) < date(1900))", "ancient"),
        ("strdfs:spBefore(?t)", "march"),
        ("strdfs:spNow(?t)", "april"),
        ("strdfs:spAfter(?t)", "since"),
        ('strdfs:spAfter(?t, "2019-04-01")', "since"),
    ],
)
def test_conditions_are_cypher_comparisons(world, condition, expected):
    query = f"SELECT ?s {{ ?s ex:holds ?o [] ?t FILTER ({condition}) }}"
    assert answers(world, "reigns", query) == expected.split()
    assert not world.graph("reigns").explain(query).client_steps


def test_ends_and_reference(world):
    [row] = world.graph("reigns").query(
        "SELECT (START(?t) AS ?a) (END(?t) AS ?b) (REFERENCE(?t) AS ?k) { ex:since ?p ?o [] ?t }"
    )
    assert (row["a"], row["b"]) == (datetime(2019, 4, 15, tzinfo=UTC), None)
    assert row["k"] == datetime(2000, 1, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    "marks",
    [["1t", "2t", "3t", "5t"], ["2019-03", "2019-04-01T00:00", "2019-04", "2019-12-31"]],
    ids=["ticks", "dates"],
)
def test_exactly_one_of_allens_relations_holds(db, marks):
    texts = [f"{a}/{b}" for i, a in enumerate(marks) for b in [*marks[i:], ".."]]
    times = {parse_time(text) for text in [*texts, *(f"../{it}" for it in marks)]}
    db.update("INSERT DATA {" + "".join(f'ex:a ex:p ex:b [] "{it}" . ' for it in times) + "}")
    tests = " ".join(f"(time:interval{it}(?t, ?u) AS ?{it})" for it in allen.RELATIONS)
    rows = db.query(f"SELECT ?t ?u {tests} {{ ?a ex:p ?b [] ?t . ?c ex:p ?d [] ?u }}")
    found = {(row["t"], row["u"]): [it for it in allen.RELATIONS if row[it]] for row in rows}
    assert found == {(a, b): [allen.relation(a, b)] for a, b in product(times, times)}


@pytest.mark.parametrize(
    ("graph", "pattern", "message"),
    [
        ("reigns", '?s ?p ?o [] ?t FILTER (?t AT "8t")', "ticks"),
        ("receiver", "?s ?p ?o [] ?t FILTER (?t < date(2019))", "ticks"),
        ("programs", "?s ex:on ?day . ?a om:hasCallPBy ?b [] ?t FILTER (?t AT ?day)", "ticks"),
        ("programs", '?s strdfs:TimeSlice ?g FILTER (?g AT "2019")', "ticks"),
        ("programs", "?s ex:noted ?text FILTER (?text AT ex:late)", "ticks"),
        ("reigns", '?s ?p ?o [] ?t FILTER (?t AT "soon")', "Write a time as"),
        ("reigns", "?s ?p ?o [] ?t FILTER (?t AT 1.5)", "not a time"),
    ],
)
def test_errors(world, graph, pattern, message):
    with pytest.raises(QueryError, match=message):
        answers(world, graph, f"SELECT * {{ {pattern} }}")


def test_ticks_and_dates_in_merged_graphs(world):
    query = 'SELECT ?s FROM reigns FROM receiver { ?s ?p ?o [] ?t FILTER (?t AT "2019") }'
    with pytest.raises(QueryError, match="ticks"):
        list(world.query(query))


def test_the_flight_by_altitude_place_and_time(world):
    query = """SELECT ?point { ex:flight1 ex:passed ?point ?l ?t
        FILTER (ALTITUDE(?l) >= 36000 ft) FILTER WITHIN(?l, "MBR((35, 37)(-122, -120))")
        FILTER TIME(?t < "2019-08-09T05:47") }"""
    assert answers(world, "flight", query) == ["P11", "P12", "P13"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (
            "SELECT ?s ?t (REFERENCE(?t) AS ?k) { ?s ?p ex:receiver2 [] ?t }",
            ["program1 18t 0", "program1 8t 0", "program2 9t/14t 0"],
        ),
        ('SELECT ?s { ?s ?p ex:receiver2 ?l ?t FILTER (?t AT "10t") }', ["program2"]),
        (
            "SELECT ?l ?t { om:hasPro2Call strdfs:SpatiotemporalGeo ?g (?l, ?t) }",
            ["POINT(46 21) 9t/14t"],
        ),
        (
            "SELECT ?p ?t { ?p ?q ?g (?l, ?t) FILTER (strdfs:spAfter(?t) && END(?t) < 10) }",
            ["om/hasPro1Call 8t"],
        ),
        ("SELECT (START(om:hasPro1Call) AS ?a) (END(om:hasPro1Call) AS ?b) {}", ["8 18"]),
        (
            "SELECT ?t { ssn:hasLocation2 strdfs:SpatialGeometry ?g (?l, ?t) }",
            ["None"],
        ),
    ],
)
def test_the_receiver(world, query, expected):
    assert answers(world, "receiver", query) == expected


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (
            """SELECT ?NAME WHERE {
            ?R rdf:type ex:Region . ?R strdfs:SpatialGeometry ?RGEO . ?R ex:cover ?S .
            ?S rdfs:subClassOf ex:Forests . ?C rdf:type ex:City . ?C strdfs:SpatialGeometry ?CGEO .
            ?NAME rdf:type ex:DestroyedArea . ?NAME strdfs:SpatialGeometry ?FGEO
            FILTER (strdfs:spInside(?RGEO, ?FGEO) && strdfs:distance(?FGEO, ?CGEO) < 0.1) }""",
            ["nearFire"],
        ),
        (
            """SELECT ?P ?Q WHERE {
            ?P rdf:type ex:Program . ?P om:hasProCallP ex:TimeSlice1 .
            om:hasProCallP strdfs:TimeSlice ?PTS .
            ?Q rdf:type ex:Program . ?Q om:hasProCallQ ex:TimeSlice2 .
            om:hasProCallQ strdfs:TimeSlice ?QTS FILTER (strdfs:spNow(?PTS, ?QTS)) }""",
            ["p q"],
        ),
        (
            """SELECT ?P ?PTS WHERE {
            ?P rdf:type ex:Program . ?P om:hasCallPBy ex:SoundWaveReceiver .
            om:hasCallPBy strdfs:SpatiotemporalGeo ?PGT (?PGEO, ?PTS) .
            ?Q rdf:type ex:Program . ?Q om:hasCallQBy ex:SoundWaveReceiver .
            om:hasCallQBy strdfs:SpatiotemporalGeo ?QGT (?QGEO, ?QTS)
            FILTER (strdfs:spMeet(?PGEO, ?QGEO) && strdfs:spNow(?PTS, ?QTS)) }""",
            ["p 18t"],
        ),
        (
            "SELECT ?x { ?x strdfs:timAfter om:hasProCallP }",
            ["late", "om/hasCallPBy", "om/hasCallQBy"],
        ),
        ("SELECT ?x { ?x strdfs:TimeSlice ?g FILTER strdfs:spNow(?x) }", ["late"]),
        ("SELECT ?x { ?x strdfs:geoInside ex:farFire }", ["copse"]),
        (
            "PREFIX strdfs: <urn:mine:> SELECT ?x { ex:nearFire strdfs:geoContains ?x }",
            ["wood"],
        ),
    ],
)
def test_the_queries_of_paper_3(world, query, expected):
    assert answers(world, "programs", query) == expected


@pytest.mark.parametrize(
    "ending",
    [
        'FILTER (?t AT "1999") }',
        'FILTER ("1999" DURING ?t) }',
        'FILTER (?t < "2006") }',
        'FILTER ("2006" >= ?t) }',
        'FILTER (?t AT "1999" || ?t AT "1998") }',
        'FILTER time:intervalContains(?t, "1999") }',
        '} AS OF "1999"',
    ],
)
def test_the_index_loses_no_open_start(open_start, ending):
    database, predicate = open_start
    found = database.query(f"SELECT ?s {{ ?s ex:{predicate} ?o [] ?t {ending}")
    assert table(found) == [("open",)]


@pytest.fixture(scope="module")
def open_start(open_dataset):
    """The predicate is new, since only an index that was filled at once skipped the row."""
    predicate = f"born_{uuid.uuid4().hex[:8]}"
    rows = [f"b{it},{predicate},y{it},{2010 + it % 10}" for it in range(500)]
    with open_dataset() as database:
        text = "\n".join(["subject,predicate,object,time", f"open,{predicate},x,../2005", *rows])
        load(database, text, "csv")
        yield database, predicate
        database.clear()


@pytest.mark.parametrize(
    "test",
    [
        "?t + 1 h AT ?u",
        "YEAR(?t) = YEAR(?u)",
        "?u - ?t < 1 d",
        "xsd:double(?x) = xsd:double(?y)",
        "MONTH(?t) = 3",
    ],
)
def test_a_condition_never_meets_what_another_graph_has_under_the_predicate(db, test):
    for number in range(40):
        db.graph("ticks").add(f"s{number}", "foreign", date(2020, 1, 1), time=f"{number}t/99t")
    db.graph("open").add("s", "foreign", "text", time="2020/..")
    db.graph("dates").add("s", "foreign", 1, time="2020-03-01")
    text = f"""SELECT ?x FROM dates {{
        ?a ex:foreign ?x [] ?t . ?b ex:foreign ?y [] ?u FILTER ({test}) }}"""
    for way in WAYS:
        assert [row["x"] for row in ask(db, text, way)] == [1], way


@pytest.mark.parametrize(
    ("time", "day", "seconds"),
    [
        ("2020-03-01T23:59:07.25-02:00", "2020-03-02Z", "7.25"),
        ("2019-04/2020", "2019-04-01Z", "0.0"),
        ("-0044-03-15/..", "-0044-03-15Z", "0.0"),
        ("../2020", None, None),
        ("5t", None, None),
    ],
)
def test_the_date_and_the_seconds_of_a_statement_are_those_of_its_start(db, time, day, seconds):
    db.graph().add("s", "p", "o", time=time)
    text = "SELECT (xsd:date(?t) AS ?day) (SECONDS(?t) AS ?seconds) { ?s ex:p ?o [] ?t }"
    [row] = db.query(text)
    assert [it and it.lexical for it in row.terms.values()] == [day, seconds]
    assert not db.explain(text).client_steps
