"""Triple terms, reifiers and directions, beyond the W3C's tests."""

import io
import pickle

import pyarrow.parquet
import pytest

from fst_neo4j import (
    IRI,
    BlankNode,
    DataError,
    LimitError,
    Literal,
    QuerySyntaxError,
    TripleTerm,
)
from tests.conformance.answers import actual_rows, parsed
from tests.support.sparql import table

EX = "http://example.org/"
A, P = IRI(EX + "a"), IRI(EX + "p")
ARABIC = Literal("قطة", language="ar", direction="rtl")
TERMS = [
    Literal("قطة", language="ar-EG", direction="rtl"),
    TripleTerm(A, P, ARABIC),
    TripleTerm(A, IRI(EX + "a"), Literal('=1 + "x"\n)>>')),
    TripleTerm(A, P, TripleTerm(A, P, Literal("1.50", "http://www.w3.org/2001/XMLSchema#decimal"))),
    TripleTerm(A, P, Literal("65 kg", "http://w3id.org/lindt/custom_datatypes#ucum")),
    TripleTerm(A, P, Literal("POINT(1 2)", "http://www.opengis.net/ont/geosparql#wktLiteral")),
    TripleTerm(IRI("urn:" + "s" * 1200), P, Literal("x" * 9000)),
]


@pytest.fixture(scope="module")
def said(shared_db):
    graph = shared_db.graph("said")
    for term in TERMS:
        graph.add("r", "says", term)
    return graph


def test_terms_are_stored_and_pickled(shared_db, said):
    statements = list(said.statements())
    assert {it.object for it in statements} == set(TERMS)
    assert pickle.loads(pickle.dumps(statements)) == statements
    assert shared_db.check() == []


@pytest.mark.parametrize("format", ["json", "xml", "tsv"])
def test_a_result_format_holds_them(said, format):
    result = said.query("SELECT ?o { ?s ?p ?o } ORDER BY ?o")
    assert parsed(result.serialize(format), format) == actual_rows(result)


def test_csv_is_that_of_the_specification(said):
    result = said.query("""SELECT ?t { VALUES ?t { <<( ex:a ex:p 'I am "A".' )>> } }""")
    assert result.serialize("csv") == f't\r\n"<<( {A} {P} ""I am """"A""""."" )>>"\r\n'


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_a_table_holds_them(shared_db, said, tmp_path, suffix):
    said.export(path := tmp_path / f"said.{suffix}")
    (copy := shared_db.graph(suffix)).load(path)
    assert {it.object for it in copy.statements()} == set(TERMS)


def test_frames_hold_them(said):
    result = said.query(
        "SELECT ?t (OBJECT(?t) AS ?o) { ?r ex:says ?t FILTER hasLANGDIR(OBJECT(?t)) }"
    )
    assert result.to_pandas().to_dict("records") == [{"t": TERMS[1], "o": "قطة"}]
    pyarrow.parquet.write_table(result.to_arrow(), file := io.BytesIO())
    assert pyarrow.parquet.read_table(file).to_pylist() == [
        {"t": f'<<( <{A}> <{P}> "قطة"@ar--rtl )>>', "o": "قطة", "o_lang": "ar", "o_dir": "rtl"}
    ]
    assert "&lt;&lt;( ex:a ex:p &quot;قطة&quot;@ar--rtl )&gt;&gt;" in result._repr_html_()


@pytest.mark.parametrize("term", TERMS)
def test_a_parameter_may_be_one(said, term):
    assert table(said.query("SELECT ?r { ?r ex:says ?t }", params={"t": term})) == [("r",)]


def test_the_object_of_an_unasserted_triple_has_its_value(said):
    for condition, value in (
        ("?o > 60000 g", "65 kg"),
        ('DISTANCE(?o, "POINT(1 2.001)") < 1 km', "POINT(1 2)"),
    ):
        result = said.query(
            f"SELECT (STR(?o) AS ?v) {{ ?r ex:says <<( ex:a ?p ?o )>> FILTER ({condition}) }}"
        )
        assert table(result) == [(value,)]
        assert result.notes == []


def test_annotations_combine_with_degrees_places_and_times(db):
    graph = db.graph()
    graph.update(
        'INSERT DATA { ex:a 0.5/ex:p ex:b "POINT(1 2)" "2019" . ex:a ex:p ex:c . '
        "<< ex:a ex:p ex:b ~ ex:r >> ex:page 12 . << ex:a ex:p ex:d >> ex:page 13 }"
    )
    [row] = graph.query("SELECT * { ?s ?d/ex:p ?o ?l ?t ~ ?r {| ex:page ?n |} }")
    assert (row["o"], row["r"], row["n"], row.degree) == (EX + "b", EX + "r", 12, 0.5)
    assert (row["l"].x, str(row["t"])) == (1, "2019")
    [match] = graph.select("?s ?p ?o {| ex:page 12 |}", threshold=0)
    assert match.bindings["o"] == EX + "b"
    graph.update("DELETE WHERE { << ex:a ex:p ?o ~ ?r >> ex:page 13 }")
    assert table(graph.query("SELECT ?o { << ?s ?p ?o >> }")) == [("b",)]


def test_a_provenance_may_be_one(db):
    db.graph().add("a", "p", "b", provenance="<<( carol said 12 )>>")
    for pattern in ("<<( ex:carol ?p ?n )>>", "<<( ?who ex:said ?n )>>"):
        result = db.query(f"SELECT ?o ?n {{ ?s ex:p ?o {{| fst:provenance {pattern} |}} }}")
        assert table(result) == [("b", 12)]
    for number in (12, 13):
        result = db.query(f"SELECT ?o {{ ?s ?p ?o {{| ?k <<( ex:carol ex:said {number} )>> |}} }}")
        assert table(result) == [("b",)] * (number == 12)


def test_one_plan_serves_many_subjects(db):
    graph = db.graph()
    graph.update(
        "INSERT DATA {" + "".join(f"ex:s{i} ex:p 1 {{| ex:n {i} |}} ." for i in range(5)) + "}"
    )
    for pattern in ("ex:s{} ex:p ?o {{| ex:n ?n |}}", "<< ex:s{} ?p ?o >> ex:n ?n"):
        texts = [f"SELECT ?n {{ {pattern.format(i)} }}" for i in range(5)]
        assert [table(graph.query(it)) for it in texts] == [[(i,)] for i in range(5)]
        assert graph.explain(texts[0]).client_steps == []


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("ASK { FILTER (COALESCE(ex:a<<http://x>, true)) }", True),
        (
            "ASK { FILTER (sameTerm(<<(<urn:a><urn:b><urn:c>)>>, <<(<urn:a><urn:b><urn:c>)>>)) }",
            True,
        ),
        ("ASK { <<?s?p?o>>?q?z }", False),
        ("DEFINE version AS (1, 2, 3, 4) ASK { version triple subject }", False),
        ("ASK FROM version {}", True),
        (r"ASK { BIND (ex:\u0061 AS ?\u0062) FILTER (?b = ex:a) }", True),
        ('ASK { FILTER ("a"@en) }', True),
        ('VERSION "1.2" ASK { FILTER (COALESCE("a"@en, true)) }', False),
        ('VERSION "1.2" ASK { VALUES ?x { "a"@en } FILTER (?x || !?x) }', False),
    ],
)
def test_what_was_read_before_still_is(shared_db, text, answer):
    assert bool(list(shared_db.query(text))) is answer


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("INSERT DATA { <<( ex:a ex:p 1 )>> ex:q 2 }", "can only be an object"),
        ("INSERT DATA { ex:a ex:q <<( 1 ex:p 1 )>> }", "can only be an object"),
        ("INSERT DATA { ex:a ex:q <<( ?s ex:p 1 )>> }", "cannot hold a variable"),
        ("INSERT DATA { ex:a ex:q 'x'@en--up }", "not a direction"),
        ("DELETE WHERE { ?s ?p ?o {| ?k ?v |} }", "Name the reifier"),
        ("DELETE DATA { ex:a ex:q <<( [] ex:p 1 )>> }", "blank node"),
    ],
)
def test_a_wrong_update_is_refused(shared_db, text, message):
    with pytest.raises(QuerySyntaxError, match=message):
        shared_db.update(text)


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (TripleTerm("a", P, A), "cannot be the subject"),
        (TripleTerm(A, P, 1), "cannot be the object"),
        (TripleTerm(A, IRI("no iri"), A), "not an absolute IRI"),
        (Literal("x", direction="rtl"), "A direction needs one"),
        (Literal("x", language="ar", direction="up"), "not a direction"),
        ("<<( a b )>>", "subject predicate object"),
        ("<<( a b c d )>>", "three parts"),
        ('<<( "a" b c )>>', "subject of a triple term"),
    ],
)
def test_a_wrong_term_is_refused(said, term, message):
    with pytest.raises(DataError, match=message):
        said.add("r", "says", term)


def test_nesting_has_a_limit(db):
    def nested(depth):
        return "<<( ex:a ex:p " * depth + "1" + " )>>" * depth

    db.graph().add("r", "says", nested(32))
    assert table(db.query(f"SELECT ?r {{ ?r ?p {nested(32).replace('1', '?n')} }}")) == [("r",)]
    with pytest.raises(LimitError, match="more than 32"):
        db.graph().add("r", "says", nested(33))
    with pytest.raises(LimitError, match="more than 32"):
        db.update(f"INSERT DATA {{ ex:r ex:says {nested(33)} }}")


@pytest.mark.parametrize("last", ["1", f'"{"x" * 1200}"'], ids=["short", "long"])
def test_blank_nodes_inside_are_renamed_with_the_others(db, last):
    def holding(name, first, second, third):
        graph = db.graph(name)
        graph.update(
            f"INSERT DATA {{ {first} ex:p 1 . "
            f"ex:r ex:says <<( {second} ex:p <<( {third} ex:q {last} )>> )>> }}"
        )
        return graph

    one, twin = holding("one", "_:a", "_:a", "_:b"), holding("twin", "_:x", "_:x", "_:y")
    apart, tied = holding("apart", "_:a", "_:b", "_:c"), holding("tied", "_:a", "_:a", "_:a")
    named = holding("named", "ex:a", "ex:a", "ex:b")
    graphs = (twin, apart, tied, named)
    assert [one.is_isomorphic(it) for it in graphs] == [True, False, False, False]
    assert [one.is_subgraph(it) for it in graphs] == [True, False, False, False]
    assert [it.entails(one) for it in graphs] == [True, False, True, True]
    assert [one.entails(it) for it in graphs] == [True, True, False, False]
    [inside] = (it.object for it in one.statements() if it.subject == EX + "r")
    assert isinstance(inside.subject, BlankNode)


def test_a_triple_term_never_becomes_a_subject(db):
    graph = db.graph("g")
    graph.update(
        'INSERT DATA { ex:p rdfs:range ex:C . ex:a ex:p <<( ex:a ex:q 1 )>> "POINT(1 2)" }'
    )
    assert not any(isinstance(it.subject, TripleTerm) for it in graph.closure("c").statements())
    assert db.check() == []
