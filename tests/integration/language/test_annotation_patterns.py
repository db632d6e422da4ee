"""Annotation patterns read claims, and templates write them."""

import io
from decimal import Decimal

import pyoxigraph as ox
import pytest

from fst_neo4j import IRI, DataError, Literal, QueryError, QuerySyntaxError

EX = "http://example.org/"
PREFIXES = (
    f"PREFIX : <{EX}> PREFIX fst: <urn:fst:> "
    "PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>\n"
)
DATA = """
:otter :livesIn :millrace
  {| fst:degree 0.9 ; fst:provenance :survey ; fst:reference "2019" ; :page 12 |}
  {| fst:degree 0.2 ; fst:provenance :survey ; fst:reference "2022" |}
  {| fst:degree 0.6 ; fst:provenance "a walker" ; :page 40 |}
  ~ :report7 {| fst:degree 0.5 ; fst:time "2020" ; fst:place "POINT(1 2)" |} .
:heron :livesIn :millrace {| fst:provenance :survey ; :page 3 |} .
:vole :livesIn :bank {| :page 5 |} .
:mink :livesIn :bank {| fst:degree 0.3 |} .
:millrace :feeds :weir {| fst:degree 0.8 ; fst:provenance [ :name "a map" ] |} .
<< :pike :livesIn :weir >> :page 77 .
:survey :by :trust .
"""


@pytest.fixture(scope="module")
def river(open_dataset):
    with open_dataset() as db:
        db.load(io.StringIO(PREFIXES + DATA), format="turtle")
        yield db
        db.clear()


def short(value):
    if isinstance(value, Decimal):
        return float(value)
    return value.removeprefix(EX) if isinstance(value, str) else value


def rows(source, text, **options):
    found = source.query(PREFIXES + text, **options)
    return sorted((tuple(map(short, row.values())) for row in found), key=str)


def claims(graph):
    return sorted(
        (
            short(it.subject),
            it.degree,
            str(it.reference or "")[:4],
            str(it.provenance or "").removeprefix(EX),
            str(it.time or ""),
            sorted(value.lexical for values in it.properties.values() for value in values),
        )
        for it in graph.claims()
        if it.predicate == EX + "livesIn"
    )


SAME_AS_ON_THE_EXPORT = [
    "SELECT ?s ?by ?d ?n { ?s :livesIn ?o {| fst:provenance ?by ; fst:degree ?d ; :page ?n |} }",
    "SELECT ?s ?d { ?s ?p ?o {| fst:provenance :survey ; fst:degree ?d |} }",
    'SELECT ?s ?d { ?s ?p ?o {| fst:provenance "a walker" ; fst:degree ?d |} }',
    "SELECT ?s ?n { ?s :livesIn ?o {| :page ?n |} }",
    "SELECT ?s ?n { << ?s :livesIn ?o >> :page ?n }",
    "SELECT ?d ?k { << :otter ?p ?o >> fst:degree ?d ; fst:reference ?k }",
    "SELECT ?r ?l ?t { ?s ?p ?o ~ ?r {| fst:place ?l ; fst:time ?t |} }",
    "SELECT ?t { ?s ?p ?o ~ :report7 {| fst:time ?t |} }",
    "SELECT ?t ?d { ?r rdf:reifies ?t ; fst:degree ?d FILTER (?d < 1) }",
    "SELECT ?s ?name { ?s ?p ?o {| fst:provenance [ :name ?name ] |} }",
    "SELECT ?s ?who { ?s ?p ?o {| fst:provenance ?by |} . ?by :by ?who }",
    """SELECT ?s ?text { ?s ?p ?o {| fst:provenance ?by |} FILTER isLiteral(?by) BIND
    (UCASE(?by) AS ?text) }""",
    """SELECT ?s ?by ?n { ?s :livesIn ?o ~ ?r OPTIONAL { ?r fst:provenance ?by } OPTIONAL
    { ?r :page ?n } }""",
    """SELECT ?s ?d { ?s :livesIn ?o ~ ?r {| fst:degree ?d |} FILTER (?d < 1) FILTER NOT
    EXISTS { ?r fst:provenance [] } }""",
    "SELECT ?s ?by { ?s :livesIn ?o ~ ?r {| fst:provenance ?by |} MINUS { ?r fst:reference [] } }",
    "SELECT ?s ?by { { SELECT ?s ?r { ?s :livesIn ?o ~ ?r } } ?r fst:provenance ?by }",
    "SELECT ?k ?v { :otter :livesIn :millrace {| ?k ?v |} FILTER (?k != rdf:reifies) }",
    """SELECT ?a ?b { ?s ?p ?o {| fst:provenance :survey ; fst:degree ?a |} {| :page 40 ;
    fst:degree ?b |} }""",
    "SELECT ?s (COUNT(*) AS ?n) { ?s :livesIn ?o ~ ?r } GROUP BY ?s",
    "SELECT ?s ?by { ?s :livesIn ?o OPTIONAL { << ?s :livesIn ?o >> fst:provenance ?by } }",
]


@pytest.mark.parametrize("text", SAME_AS_ON_THE_EXPORT)
def test_a_pattern_sees_what_an_export_writes(river, text):
    river.export(out := io.BytesIO(), format="turtle")
    (oracle := ox.Store()).load(out.getvalue(), ox.RdfFormat.TURTLE)
    expected = oracle.query(PREFIXES + text)
    names = [it.value for it in expected.variables]
    found = river.query(PREFIXES + text + " WITH 0").serialize("json")
    ours = ox.parse_query_results(found, ox.QueryResultsFormat.JSON)

    def table(solutions):
        def cell(term):
            is_number = isinstance(term, ox.Literal) and term.datatype.value.endswith("decimal")
            return float(term.value) if is_number else term

        return {tuple(cell(row[it]) for it in names) for row in solutions}

    expected = table(expected)
    assert expected
    assert table(ours) == expected


def test_a_row_has_the_degree_of_its_claim(river):
    text = "SELECT ?d { :otter :livesIn ?o {| fst:degree ?d |} }"
    assert rows(river, text, strict=True) == [(it, it) for it in (0.2, 0.5, 0.6, 0.9)]
    assert rows(river, text + " WITH 0.7") == [(0.9, 0.9)]
    assert rows(river, text + ' KNOWN AT "2020" AS OF "2024"') == [(0.6, 0.6), (0.9, 0.9)]
    pages = "SELECT ?n { ?s :livesIn ?o {| :page ?n |} }"
    assert rows(river, pages) == [(3,), (5,)]
    assert rows(river, pages + " WITH 0") == [(12, 0.9), (3, 1), (40, 0.6), (5, 1)]
    assert rows(river, pages + ' KNOWN AT "2018" WITH 0') == [(3, 1), (40, 0.6), (5, 1)]


def test_a_bare_triple_is_a_claim_of_degree_1(river):
    assert rows(river, "SELECT ?d { :survey :by ?o {| fst:degree ?d |} }") == [(1, 1)]
    assert rows(river, "SELECT ?r { :survey :by ?o ~ ?r }") == []


def test_claims_go_with_the_other_extensions(river):
    text = 'SELECT ?r { ?s ?r/:livesIn ?o {| fst:reference "2019" ; fst:degree 0.90 |} }'
    assert rows(river, text) == [(0.6, 0.9)]
    text = "SELECT ?w { ?s :livesIn ?o {| :page 12 |} . ?o :feeds+ ?w } UNDER PRODUCT"
    assert rows(river, text) == [("weir", 0.72)]
    text = "SELECT ?d { :mink ?p ?o {| fst:degree ?d |} . :mink ?p ?o } UNDER PRODUCT"
    assert rows(river, text) == [(0.3, 0.09)]
    text = """SELECT ?s { ?s ?p ?o {| fst:place ?l ; fst:time ?t |}
        FILTER (DISTANCE(?l, "2, 1") < 1 km && ?t AT "2020-06") } WITH 0"""
    assert rows(river, text) == [("otter", 0.5)]
    text = "SELECT ?s { ?s :livesIn ?o {| fst:provenance ?by |} } WITH 0"
    for by, found in ((IRI(EX + "survey"), 2), ("a walker", 1), (IRI(EX + "trust"), 0)):
        assert len(rows(river, text, params={"by": by})) == found
    [row] = river.query(PREFIXES + "SELECT * { :mink ?p ?o {| fst:degree ?d |} }", why=True)
    assert [short(it.subject) for it in row.why] == ["mink"]
    assert "{| fst:provenance ?by |}" in str(river.explain(PREFIXES + text))
    [match] = river.graph().select('?s ex:livesIn ?o {| fst:provenance "a walker" |}')
    assert (short(match.bindings["s"]), match.degree) == ("otter", 0.6)
    with pytest.raises(QueryError, match="does not cover an annotation pattern"):
        rows(river, text + " UNDER PROBABILITY")


def test_the_fst_properties_are_no_stored_triples(river):
    predicates = {it for (it, _) in rows(river, "SELECT ?p { ?s ?p ?o } WITH 0")}
    assert not [it for it in predicates if it.startswith("urn:fst:")]
    assert len(rows(river, "SELECT ?r { ?r rdf:reifies ?t }")) == 5


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (":otter :livesIn ?o {| :page ?n |} }", "Statements of ex:livesIn with a degree below 1"),
        ('?s ?p ?o {| fst:provenance "survey" |} } WITH 0', 'has the provenance "survey". One has'),
        ("?r fst:provenance ?by }", "Ask a claim for it: ?s ?p ?o {| fst:provenance ?x |}"),
    ],
)
def test_a_note_says_why_there_are_no_rows(river, text, note):
    result = river.query(PREFIXES + "SELECT * { " + text)
    assert not list(result)
    assert note in " ".join(result.notes)


def test_a_note_tells_of_the_weak_claims_of_a_certain_statement(db):
    graph = db.graph("g")
    graph.add("a", "p", "b", 0.4, reference="2018", provenance="X")
    graph.add("a", "p", "b", 1, reference="2019", provenance="X")
    note = "Claims with a degree below 1 were passed over. Add WITH <0> to see them."
    for text, notes in [
        ('{ ?s ex:p+ ?o } KNOWN AT "2018"', [note]),
        ("{ GRAPH g { ?s ex:p ?o {| fst:provenance ex:X |} } }", [note]),
        ('{ ?s ex:p ?o } KNOWN AT "2019"', []),
    ]:
        assert graph.query("SELECT * " + text).notes == notes


def test_a_withdrawal_is_seen_beside_what_it_withdraws(db):
    graph = db.graph()
    graph.add("a", "p", "b", 0.9, reference="2019", provenance="s")
    with pytest.warns(UserWarning, match="withdraws nothing"):
        graph.add("c", "p", "d", 0, provenance="s")
    graph.add("a", "p", "b", 0, reference="2022", provenance="s")
    last = """SELECT ?d { :a :p ?o {| fst:reference ?t ; fst:degree ?d |}
        FILTER NOT EXISTS { :a :p ?o {| fst:reference ?u |} FILTER TIME(?u > ?t) } }"""
    assert rows(db, last) == [(0, 0)]
    assert rows(db, last + " WITH 0.1") == [(0.9, 0.9)]
    db.update("""DELETE { ?s ex:p ?o } INSERT { ?s ex:livesIn ?o ~ ?r {| ?k ?v |} }
        WHERE { ?s ex:p ?o ~ ?r {| ?k ?v |} } WITH 0""")
    assert [it[:4] for it in claims(graph)] == [
        ("a", 0, "2022", "s"),
        ("a", 0.9, "2019", "s"),
        ("c", 0, "", "s"),
    ]
    assert db.query("SELECT * { ?s ex:livesIn ?o ~ ?r } WITH 0").notes == []


def test_a_named_claim_can_be_described_later(db):
    db.update("INSERT DATA { ex:a ex:p ex:b ~ ex:r {| fst:degree 0.5 |} }")
    db.update("INSERT DATA { ex:r ex:checkedBy ex:Bo }")
    for annotation in ("ex:checkedBy ?by", "fst:degree [] ; ex:checkedBy ?by", "?k ex:Bo, ?by"):
        text = f"SELECT ?by {{ ?s ?p ?o {{| {annotation} |}} }} WITH 0"
        assert rows(db, text) == [("Bo", 0.5)]


def test_a_provenance_may_be_any_term(db):
    graph = db.graph("g")
    for number, source in enumerate((7, Literal("x", language="en"), "NOAA", None)):
        graph.add("a", "p", number, provenance=source)
    text = "SELECT ?o { ?s ?p ?o {| fst:provenance ?by |} FILTER (%s) }"
    for test, found in (("?by + 1 = 8", 0), ("LANG(?by) = 'en'", 1), ("?by = :NOAA", 2)):
        assert rows(graph, text % test) == [(found,)]
    assert rows(graph, "SELECT ?o { ?s ?p ?o {| fst:provenance 7 |} }") == [(0,)]


def test_a_data_block_writes_claims_as_a_file_does(db, river):
    db.update(PREFIXES + f"INSERT DATA {{ {DATA} }}")
    assert claims(db.graph()) == claims(river.graph())
    assert len(db.graph()) == len(river.graph())
    again = "INSERT DATA { :a :livesIn :b {| fst:provenance :c ; :page 1 |} }"
    assert [db.update(PREFIXES + again).inserted for _ in range(2)] == [3, 0]


def test_a_template_gives_a_claim_the_degree_of_its_row(db):
    db.update(PREFIXES + "INSERT DATA { :a 0.4/:saw :b }")
    db.update(
        PREFIXES
        + """INSERT { ?s :livesIn ?o {| fst:provenance :rule ; fst:time ?t ; :step 1 |} }
        WHERE { ?s :saw ?o [] ?t } WITH 0"""
    )
    assert claims(db.graph()) == [("a", 0.4, "", "rule", "", ["1"])]


@pytest.mark.parametrize(
    "request_",
    [
        "INSERT { GRAPH copy { ?s :livesIn ?o ?l ?t } } WHERE { ?s :livesIn ?o ?l ?t } WITH 0",
        """INSERT { GRAPH copy { ?s :livesIn ?o ?l ?t } }
        WHERE { ?s :livesIn ?x ?l ?t BIND (?x AS ?o) } WITH 0""",
        "INSERT { GRAPH copy { ?s ?r/?p ?o ?l ?t } } WHERE { ?s ?r/?p ?o ?l ?t }",
        """DELETE { ?s ?p ?o ?l ?t } INSERT { GRAPH copy { ?s ?p ?o ?l ?t } }
        WHERE { ?s ?p ?o ?l ?t FILTER (?p = :livesIn) } WITH 0""",
        """INSERT { GRAPH copy { ?s :livesIn ?o ~ ?r {| ?k ?v |} } }
        WHERE { ?s :livesIn ?o ~ ?r {| ?k ?v |} FILTER (?k != rdf:reifies) } WITH 0""",
    ],
)
def test_a_copy_has_the_claims_of_its_original(db, river, request_):
    db.load(io.StringIO(PREFIXES + DATA), format="turtle")
    db.update(PREFIXES + request_)
    assert claims(db.graph("copy")) == claims(river.graph())


def test_a_derived_statement_has_one_plain_claim(db):
    db.load(io.StringIO(PREFIXES + DATA), format="turtle")
    db.update(
        PREFIXES
        + """INSERT { GRAPH one { ?s 0.1/:livesIn ?o } GRAPH two { ?o :livesIn ?s } }
        WHERE { VALUES ?s { :otter } ?s :livesIn ?o } WITH 0"""
    )
    assert claims(db.graph("one")) == [("otter", 0.1, "", "", "", [])]
    assert claims(db.graph("two")) == [("millrace", 0.6, "", "", "", [])]


def test_construct_writes_claims(db, river):
    text = "CONSTRUCT WHERE { ?s :livesIn ?o {| fst:degree ?d ; fst:provenance ?by ; :page ?n |} }"
    db.load(river.query(PREFIXES + text).serialize("turtle").encode(), format="turtle")
    assert claims(db.graph()) == [
        ("heron", 1, "", "survey", "", ["3"]),
        ("otter", 0.6, "", '"a walker"', "", ["40"]),
        ("otter", 0.9, "", "survey", "", ["12"]),
    ]


@pytest.mark.parametrize(
    ("request_", "error", "message"),
    [
        (
            "DELETE WHERE { ?s ?p ?o ~ ?r {| fst:provenance :survey |} }",
            QuerySyntaxError,
            "retract",
        ),
        ("DELETE { ?r fst:degree 0.2 } WHERE { ?s ?p ?o ~ ?r }", QuerySyntaxError, "retract"),
        ("INSERT { ?r :ok true } WHERE { :mink ?p ?o ~ ?r } WITH 0", DataError, "no reifier"),
        ("INSERT DATA { :a :p :b {| fst:degree 0.1, 0.2 |} }", DataError, "two values"),
        ("INSERT DATA { :a :p :b {| fst:degree 7 |} }", DataError, "not a degree"),
        ('INSERT { :a :p :b } WHERE { ?s ?p ?o {| fst:time "soon" |} }', QueryError, "not a time"),
    ],
)
def test_what_would_go_wrong_silently_is_refused(river, request_, error, message):
    size = len(river.graph())
    with pytest.raises(error, match=message):
        river.update(PREFIXES + request_)
    assert len(river.graph()) == size
