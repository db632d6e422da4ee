"""UNDER and `why`, with answers that are worked out by hand."""

import json

import pytest

from fst_neo4j import LimitError, QueryError
from fst_neo4j.compiler import fetches
from fst_neo4j.compiler.lowering.operators import probabilities
from fst_neo4j.store.bolt.failures import OutOfMemory
from tests.support.logic_reference import local
from tests.support.sparql import table

WORDS = "DEFINEASC warm AS (0, 10) DEFINEDESC cool AS (0, 20) DEFINEQRELATIVEASC most AS (0, 1) "


@pytest.fixture(scope="module")
def town(shared_db):
    shared_db.update("""INSERT DATA {
        :a 0.7/:knows :b . :b 0.1/:knows :c . :b 0.3/:knows :d . :b 0.5/:likes :e . :a :heat 6 .
        :x 0.5/:first :y . :y 0.5/:second :u, :v .
        :s 0.9/:road :t . :t 0.9/:road :m . :s 0.5/:road :m . :m 0.4/:road :z .
        :a 0.5/:lives :h [] "2001/2005" . :a 0.5/:lives :h [] "2004/2010" .
        :h 0.8/:in :w [] "2005/2006" . :a 0.9/:name "Ann"@en-GB .
        :park 0.8/geo:hasGeometry :shape .
        :shape 0.5/geo:asWKT "POLYGON((0 0, 2 0, 2 2, 0 2, 0 0))"^^geo:wktLiteral .
    }""")
    for graph, provenance, degree, reference in (
        ("news", "ex:wire", 0.4, "2019"),
        ("news", "ex:wire", 0.9, "2022"),
        ("news", "ex:blog", 0.5, "2020"),
        ("news", None, 0.2, "2018"),
        ("news", None, 0.1, "2017"),
        ("more", "ex:blog", 0.5, "2020"),
        ("more", "ex:paper", 0.5, "2020"),
    ):
        shared_db.graph(graph).add(
            "ann", "leads", "acme", degree, reference=reference, provenance=provenance
        )
    return shared_db


DEGREES = {
    "a product on the threshold": (
        "SELECT ?z { :a :knows/:knows ?z } WITH 0.07 UNDER PRODUCT",
        [("d", 0.21), ("c", 0.07)],
    ),
    "a product just below it": (
        "SELECT ?z { :a :knows+ ?z } WITH 0.070000000001 UNDER PRODUCT",
        [("b", 0.7), ("d", 0.21)],
    ),
    "degree 0 is no answer": (
        "SELECT ?z { :a :knows/(:knows|:likes) ?z } UNDER LUKASIEWICZ",
        [("e", 0.2)],
    ),
    "a sum on the threshold": (
        "SELECT ?z { :a (:knows|:likes)+ ?z } WITH 0.2 UNDER LUKASIEWICZ",
        [("b", 0.7), ("e", 0.2)],
    ),
    "twice counts twice": ("SELECT ?y { :a :knows ?y, ?y } UNDER PRODUCT", [("b", 0.49)]),
    "an optional match that is too weak together": (
        "SELECT ?z { :a :knows ?y OPTIONAL { ?y :likes ?z } } WITH 0.4 UNDER PRODUCT",
        [(None, 0.7)],
    ),
    "a later filter does not weaken the optional match": (
        """SELECT ?z { :a :knows ?y ; :heat ?h OPTIONAL { ?y :likes ?z } FILTER (?h IS warm) }
        WITH 0.3 UNDER PRODUCT""",
        [],
    ),
    "and outside a filter": (
        """SELECT ((?h IS warm && ?h IS cool) AS ?and) ((?h IS warm || ?h IS cool) AS ?or)
        { :a :heat ?h } UNDER LUKASIEWICZ""",
        [(0.3, 0.7, 1)],
    ),
    "a part with no steps": (
        "SELECT ?z { :a :knows/:likes* ?z } UNDER PRODUCT",
        [("b", 0.7), ("e", 0.35)],
    ),
    "a timed route": (
        "SELECT (STR(?t) AS ?when) { :a (:lives|:in)+ :w [] ?t } ORDER BY ?when UNDER PRODUCT",
        [("2005", 0.4), ("2005/2006", 0.4)],
    ),
    "a sum of degrees": (
        "SELECT (SUM(DEGREE()) AS ?n) { :a :knows/:knows ?z } UNDER PRODUCT",
        [(0.28, 0.21)],
    ),
    "a quantifier": (
        """SELECT ?x { ?x :heat ?h } GROUP BY ?x HAVING most(?h) ARE ( ?x :knows/:likes ?z )
        UNDER PRODUCT""",
        [("a", 0.35)],
    ),
    "a computed relation": (
        'SELECT ?x { ?x geo:sfContains "POINT(1 1)"^^geo:wktLiteral FILTER (?x = :park) } '
        "UNDER PRODUCT",
        [("park", 0.4)],
    ),
    "not a noisy or": ("SELECT ?x { ?x :first/:second ?z } UNDER PROBABILITY", [("x", 0.375)]),
    "twice is one event": ("SELECT ?y { :a :knows ?y, ?y } UNDER PROBABILITY", [("b", 0.7)]),
    "one of a triple's statements, each below the threshold": (
        "SELECT ?h { :a :lives ?h } WITH 0.75 UNDER PROBABILITY",
        [("h", 0.75)],
    ),
    "as of": ('SELECT ?h { :a :lives ?h } AS OF "2002" UNDER PROBABILITY', [("h", 0.5)]),
    "a bounded path throughout a time": (
        'SELECT ?z { :a :lives/:in? ?z [] "2005" } UNDER PROBABILITY',
        [("h", 0.75), ("w", 0.6)],
    ),
    "the least likely": (
        "SELECT DISTINCT ?z { :s :road/:road? ?z } ORDER BY DEGREE() LIMIT 2 UNDER PROBABILITY",
        [("z", 0.2), ("t", 0.9)],
    ),
    "an order by what is not selected": (
        "SELECT ?x { ?x :road ?y } ORDER BY DESC(?y) OFFSET 1 UNDER PROBABILITY",
        [("s", 0.95), ("t", 0.9)],
    ),
    "values, bind and a client step": (
        """SELECT ?n { VALUES ?z { :u :v } ?y :second ?z BIND (SHA1(STR(?y)) != "" AS ?n) }
        UNDER PROBABILITY""",
        [(True, 0.75)],
    ),
    "each source is an event, and so are the claims with none": (
        "SELECT ?x FROM news { ?x :leads ?y } UNDER PROBABILITY",
        [("ann", 0.96)],
    ),
    "known at": (
        'SELECT ?x FROM news { ?x :leads ?y } KNOWN AT "2021" UNDER PROBABILITY',
        [("ann", 0.76)],
    ),
    "in a merge a source counts once": (
        "SELECT ?x FROM news FROM more { ?x :leads ?y } UNDER PROBABILITY",
        [("ann", 0.98)],
    ),
    "named graphs are independent": (
        "SELECT ?x { GRAPH ?g { ?x :leads ?y } } UNDER PROBABILITY",
        [("ann", 0.99)],
    ),
}


@pytest.mark.parametrize(("query", "expected"), DEGREES.values(), ids=DEGREES)
def test_degrees(town, query, expected):
    result = town.query(WORDS + query)
    assert table(result) == expected
    assert isinstance(result.notes, list)


def test_other_forms_and_generic_plans(town):
    assert town.query("ASK { ?x :first/:second ?z } UNDER PROBABILITY").degree == 0.375
    assert not town.query("ASK { ?x :first/:absent ?z } UNDER PROBABILITY")
    [made] = town.query("CONSTRUCT { :a :p ?z } { :a :knows/:likes ?z } UNDER LUKASIEWICZ")
    assert made.degree == 0.2
    town.update("INSERT { GRAPH made { :a :p ?z } } WHERE { :a :knows/:likes ?z } UNDER PRODUCT")
    assert [it.degree for it in town.graph("made").statements()] == [0.35]
    for start, degree in (("s", 0.81), ("t", 0.36), ("m", 0), ("s", 0.81)):
        query = f"ASK {{ :{start} :road/:road ?z }} UNDER PRODUCT"
        assert town.query(query).degree == degree
        assert [len(it.why) for it in town.query(query, why=True)] == [2] * bool(degree)
    explained = town.explain("SELECT ?x { ?x :first/:second ?z } UNDER PROBABILITY", analyze=True)
    assert "probability of ?x" in explained.plan and len(explained.client_steps) == 1


@pytest.mark.parametrize(
    ("request_", "named"),
    [
        ("SELECT * { ?x :p ?y OPTIONAL { ?y :p ?z } }", "OPTIONAL"),
        ("SELECT * { ?x :p ?y MINUS { ?y :p ?z } }", "MINUS"),
        ("SELECT * { ?x :p ?y FILTER NOT EXISTS { ?y :p ?z } }", "NOT EXISTS"),
        ("SELECT * { ?x :p ?y } ORDER BY (EXISTS { ?y :p ?z })", "EXISTS"),
        ("SELECT * { ?x :p ?y LATERAL { ?y :p ?z } }", "LATERAL"),
        ("SELECT * { ?x (:p/:q+)? ?y }", r"unbounded length \(p\+\)"),
        ("SELECT * { ?x (:p | DISTANCE IS cool) ?y }", "DISTANCE"),
        ("SELECT (COUNT(*) AS ?n) { ?x :p ?y }", "COUNT"),
        ("SELECT ?x { ?x :p ?y } GROUP BY ?x", "GROUP BY"),
        ("SELECT ?x { ?x :p ?y } GROUP BY ?x HAVING most(?y) ARE ( ?y :p ?z )", "quantifier"),
        ("SELECT * { { SELECT * { ?x :p ?y } LIMIT 1 } }", "LIMIT"),
        ("SELECT * { ?x :p ?y FILTER (?y IS warm) }", r"\(IS\)"),
        ("SELECT * { ?x ?r/:p ?y }", "degree variable"),
        ("SELECT * { ?x :p (?y, ?d) }", "pair"),
        ("SELECT (DEGREE() AS ?d) { ?x :p ?y }", "DEGREE"),
        ("SELECT * { ?x :p ?y FILTER (RAND() < 0.5) }", "RAND"),
        ("SELECT * { ?x geo:sfWithin ?y }", "sfWithin"),
        ("SELECT * FROM news FROM more FROM NAMED news { GRAPH ?g { ?x :p ?y } }", "GRAPH"),
        ("CONSTRUCT WHERE { ?x :p ?y }", "CONSTRUCT"),
        ("DELETE WHERE { ?x :p ?y }", "update"),
    ],
)
def test_probability_names_what_it_does_not_cover(town, request_, named):
    run = town.update if named == "update" else town.query
    with pytest.raises(QueryError, match=f"does not cover .*{named}"):
        run(f"{WORDS} {request_} UNDER PROBABILITY")


def test_probability_has_its_limits(town, monkeypatch):
    links = (f":n{i} 0.1/:tangle :n{j} ." for i in range(20) for j in range(20) if i != j)
    town.update(f"INSERT DATA {{ GRAPH tangle {{ {' '.join(links)} }} }}")
    query = "ASK FROM tangle { ?a :tangle/:tangle ?c } UNDER PROBABILITY"
    with pytest.raises(LimitError, match="1,000,000 steps"):
        town.query(query)
    monkeypatch.setattr(probabilities, "MOST_DERIVATIONS", 1000)
    with pytest.raises(LimitError, match="1,000 derivations"):
        town.query(query + " WITH 0")


REASONS = {
    "as written": ("SELECT ?z { ?y :likes ?z . :a :knows ?y } WITH 0", ["b likes e, a knows b"]),
    "in a plain query": ("SELECT ?h { ?x :heat ?h }", ["a heat 6"]),
    "the shortest of the strongest": ("ASK { :s :road+ :z } WITH 0", ["s road m, m road z"]),
    "the shortest of a whole path": ("ASK { :s :road+/:road :z } WITH 0", ["s road m, m road z"]),
    "another logic, another route": (
        "ASK { :s :road+ :z } UNDER PRODUCT",
        ["s road t, t road m, m road z"],
    ),
    "a route from its subject": (
        "SELECT ?x { ?x :road+ :m FILTER (?x = :s) } WITH 0",
        ["s road t, t road m"],
    ),
    "an inverse": ("SELECT ?x { :e ^(:knows/:likes) ?x } WITH 0", ["b likes e, a knows b"]),
    "no steps": ("SELECT ?x { :z :road* ?x }", [""]),
    "no statements": ("SELECT ?x { VALUES ?x { 1 } }", [""]),
    "what only chooses": (
        "SELECT ?y { :a :knows ?y FILTER EXISTS { ?y :likes ?z } MINUS { ?y :heat ?h } } WITH 0",
        ["a knows b"],
    ),
    "a group's best member": ("SELECT (COUNT(*) AS ?n) { :b :knows ?z } WITH 0", ["b knows d"]),
    "an empty group": ("SELECT (COUNT(*) AS ?n) { :e :knows ?z } WITH 0", [""]),
    "through Python": (
        """SELECT ?y { { SELECT ?y { ?x :likes ?y } LIMIT 1 } FILTER (SHA1(STR(?y)) != "") }
        WITH 0""",
        ["b likes e"],
    ),
    "all members of a quantifier": (
        "SELECT ?x { ?x :heat ?h } GROUP BY ?x HAVING most(?h) ARE ( ?x :knows/:knows ?z )",
        ["a heat 6, a knows b, b knows d"],
    ),
    "a computed relation": (
        'ASK { :park geo:sfContains "POINT(1 1)"^^geo:wktLiteral } WITH 0',
        ["park geosparql#hasGeometry shape, shape geosparql#asWKT POLYGON"],
    ),
}


@pytest.mark.parametrize(("query", "expected"), REASONS.values(), ids=REASONS)
def test_why(town, query, expected):
    def words(statement):
        return " ".join(local(getattr(it, "lexical", it)).split("(")[0] for it in statement[:3])

    result = town.query(WORDS + query, why=True)
    assert [", ".join(map(words, row.why)) for row in result] == expected
    assert table(result) == table(town.query(WORDS + query))


def test_why_gives_the_stored_statements(town, db, people_csv):
    db.load(people_csv)
    for graph in (town.graph(), town.graph("news"), db.graph()):
        rows = graph.query("SELECT * { ?s ?p ?o ?l ?t } WITH 0", why=True)
        cited = [it for row in rows for it in row.why]
        assert sorted(map(repr, cited)) == sorted(map(repr, graph.statements()))


def test_why_is_the_same_for_many_rows_and_for_streamed_ones(town, monkeypatch):
    query = "SELECT ?z { :s :road+ ?y . ?y :road ?z } WITH 0"
    expected = [row.why for row in town.query(query, why=True)]
    assert list(map(len, expected)) == [2, 3]
    monkeypatch.setattr(fetches, "ROWS_PER_CHUNK", 1)
    assert [row.why for row in town.query(query + " ", why=True)] == expected

    def too_large(_):
        raise OutOfMemory("the rows do not fit")

    monkeypatch.setattr(fetches.Fetch, "chunked", property(too_large))
    assert [row.why for row in town.query(query, why=True)] == expected


def test_why_shows_the_degree_that_was_known(town):
    query = 'SELECT * FROM news { ?x :leads ?y } KNOWN AT "2019" WITH 0'
    [row] = town.query(query, why=True)
    assert row.degree == row.why[0].degree == 0.4


def test_why_outlives_its_statements(db):
    db.graph().add("a", "p", "b")
    [row] = db.query("SELECT * { ?s ?p ?o }", why=True)
    db.update("DELETE WHERE { ?s ?p ?o } ; INSERT DATA { :c :q :d }")
    assert [local(it.object) for it in row.why] == ["b"]


def test_why_has_to_be_asked_for_and_needs_rows(town):
    [row] = town.query("SELECT * { ?x :heat ?h }")
    with pytest.raises(QueryError, match="why=True"):
        _ = row.why
    with pytest.raises(QueryError, match="CONSTRUCT"):
        town.query("CONSTRUCT WHERE { ?x :heat ?h }", why=True)


def test_the_command_prints_claims(db, cli):
    db.graph().add("a", "p", "b", 0.9, reference="2019-01-02T00:00:00Z", provenance="ex:wire")
    db.graph().add("a", "p", "b", 0.4, reference="2022-01-02T00:00:00Z", provenance="ex:wire")
    query = "SELECT ?o { ?s ?p ?o } WITH 0"
    assert cli("query", query, "--why", "--format", "table").stdout.splitlines() == [
        "o=ex:b  _degree=0.4",
        "  ex:a ex:p ex:b (0.4)",
        "    0.9 from ex:wire on 2019-01-02T00:00Z (superseded)",
        "    0.4 from ex:wire on 2022-01-02T00:00Z",
    ]
    [row] = json.loads(cli("query", query, "--why", "--format", "json").stdout)["results"][
        "bindings"
    ]
    [statement] = json.loads(row["_why"]["value"])
    assert [(it["degree"], it["counts"]) for it in statement["claims"]] == [
        (0.9, False),
        (0.4, True),
    ]
