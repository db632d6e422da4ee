import io

import pytest

from fst_neo4j import DataError, LimitError
from tests.support.plain_graphs import objects, statements, vertices

PREFIXES = (
    "@prefix : <http://example.org/> . @prefix fst: <urn:fst:> .\n"
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
)
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
LINE = '<http://example.org/a> <http://example.org/p> "Straße"@de-CH'
XML = (
    f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="http://example.org/">\n'
    '<rdf:Description rdf:about="http://example.org/a">{}</rdf:Description></rdf:RDF>'
)
SYNTAXES = {
    "ttl": PREFIXES + ':a :p "Straße"@de-CH .',
    "trig": PREFIXES + '{ :a :p "Straße"@de-CH }',
    "nt": f"# one\n{LINE} .\n",
    "nq": f"{LINE} .\n",
    "rdf": XML.format('<e:p xml:lang="de-CH">Straße</e:p>'),
    "jsonld": '{"@context": {"@vocab": "http://example.org/", "@language": "de-CH"},'
    '"@id": "http://example.org/a", "p": "Straße"}',
}


def turtle(graph, text, **options):
    return graph.load(io.StringIO(PREFIXES + text), format="trig", **options)


@pytest.mark.parametrize("extension", SYNTAXES)
def test_each_syntax_by_extension_content_or_name(graph, save, extension):
    text = SYNTAXES[extension]
    for path, options in [
        (save(text, f"a.{extension}"), {}),
        (save(text.encode("utf-16"), "download"), {}),
        (save(text.encode("utf-8-sig"), "a.csv"), {"format": extension}),
    ]:
        graph.load(path, replace=True, **options)
        assert statements(graph) == {("a", "p", '"Straße"@de-CH', 1.0)}


def test_terms_load_exactly(graph):
    turtle(
        graph,
        ''':a :p 01, 1, +1.50, 1E0, "forty"^^xsd:integer, "-0073-05-09"^^xsd:date,
        """a\r\nb"""@EN-gb,
        "x"@en-GB, 'y \\' z'@en-gb, "it is \\"@En", "@eN", "w"@en, <http://example.org/100%> .''',
    )
    assert objects(graph) == {
        *("01:integer", "1:integer", "+1.50:decimal", "1E0:double", "forty:integer"),
        *("-0073-05-09:date", '"a\\r\\nb"@EN-gb', '"x"@en-GB', '"y \' z"@en-gb'),
        *('"it is \\"@En"', '"@eN"', '"w"@en', "100%"),
    }


def test_xml_obeys_its_declaration_entities_and_line_ends(graph, save):
    text = (
        '<?xml version="1.0" encoding="ISO-8859-1"?><!DOCTYPE r [<!ENTITY e "urn:e:">]>'
        + XML.format('<e:p>é\r\nb</e:p><e:p rdf:resource="&e;x"/>')
    )
    graph.load(save(text.encode("latin-1"), "a.rdf"))
    assert objects(graph) == {'"é\\nb"', "urn:e:x"}


def test_relative_iris_resolve_against_the_base_or_the_file(graph, save, tmp_path):
    path = save("<a> <p> <b#c> .", "a.ttl")
    graph.load(path)
    graph.load(path, base="https://a.example/x/y")
    assert objects(graph) == {f"{tmp_path.as_uri()}/b#c", "https://a.example/x/b#c"}


def test_blank_nodes_are_new_in_each_file(graph, save):
    path = save(PREFIXES + "_:x :p 1, 2 .", "a.ttl")
    graph.load([path, path])
    assert (len(graph), len({it.subject for it in graph.statements()})) == (4, 2)


def test_named_graphs_keep_their_names(db, graph):
    turtle(graph, ":a :p :own . :h { :a :p :named {| fst:degree 0.5 |} . :a :p :own }")
    assert objects(graph) == {"own"}
    assert statements(db.graph("http://example.org/h")) == {
        ("a", "p", "named", 0.5),
        ("a", "p", "own", 1.0),
    }


def test_a_files_prefixes_serve_later_and_a_clash_is_a_warning(graph, save):
    turtle(graph, "@prefix z: <urn:one:> .")
    [clash] = turtle(graph, "@prefix z: <urn:two:> .").warnings
    graph.load(save("s,p,o\na,p,z:b\n"))
    assert (objects(graph), "urn:two:" in clash) == ({"urn:one:b"}, True)


@pytest.mark.parametrize(("on_the_root", "warnings"), [("", 0), ('xmlns="http://other.org/"', 1)])
def test_a_default_namespace_in_xml_is_a_prefix_only_on_the_root(graph, on_the_root, warnings):
    text = f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" {on_the_root}>
      <rdf:Description rdf:about="urn:a"><p xmlns="http://other.org/">b</p></rdf:Description>
    </rdf:RDF>"""
    assert len(graph.load(text.encode(), format="rdfxml").warnings) == warnings
    assert [it.predicate for it in graph.statements()] == ["http://other.org/p"]


def test_each_annotation_gives_one_statement_and_the_triple_no_other(graph):
    turtle(
        graph,
        """
        :a :p :b .
        :a :p :b {| fst:degree 0.8 ; fst:place "POINT(83.4 22.5)" ; fst:time "2018/2019" |}
                 {| fst:time "2021"^^xsd:gYear ; fst:reference "2022-01-02"^^xsd:date |} .
        :a :q 5 {| fst:subjectDegree 1 ; fst:objectDegree 0.7 |} .
        << :a :old :b >> fst:degree 0.3 .
        :later fst:degree 0.2 .  [] :p :b .  :a :named :b ~ :later .
        """,
    )
    assert {it for it in statements(graph) if it[0] == "a"} == {
        ("a", "p", "b", 0.8, "POINT(83.4 22.5)", "2018/2019"),
        ("a", "p", "b", 1.0, None, "2021", "2022-01-02T00:00Z"),
        ("a", "q", "5:integer", 0.7),
        ("a", "old", "b", 0.3),
        ("a", "named", "b", 0.2),
    }
    assert len(graph) == 6


def test_the_older_form_is_read_in_ntriples_too(graph, save):
    graph.load(save(f'<< {LINE} >> <urn:fst:degree> "0.5" .\n', "a.nt"))
    assert statements(graph) == {("a", "p", '"Straße"@de-CH', 0.5)}


def test_a_degree_and_place_on_a_resource_state_the_vertex(graph):
    turtle(graph, ':a :p :b . :b fst:degree 0.5 . :c fst:place "<urn:fst:planar> POINT(500 700)" .')
    assert statements(graph) == {("a", "p", "b", 0.5)}
    assert (vertices(graph)["c"], graph.crs) == ((1.0, "POINT(500 700)"), "planar")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (":a :p :b .\n:a :p .", "line 4, column 7"),
        (":a :p <b c> .", "line 3"),
        (':a :p "two\nlines" .', "line 3"),
        (":a :p <http://example.org/100%>, <b c> .", "line 3"),
        ("\n:a :p :b {| fst:degree 2001 |} .", "line 4: fst:degree of .*'2001' is not a degree"),
        (':a :p :b {| fst:time "soon" |} .', "line 3: .*'soon' is not a time"),
        (":a :p :b {| fst:degree 0.5, 0.6 |} .", "second value"),
        (":a :p :b {| fst:provenance :c, :d |} .", "second value"),
        (':a :p "x"@ar--up .', "line 3"),
        ("_:g { :a :p :b }", "named by a blank node"),
    ],
)
def test_what_cannot_be_stored_is_an_error(db, text, message):
    with pytest.raises(DataError, match=message):
        turtle(db, text)
    assert db.graphs() == []


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (SYNTAXES["rdf"][:-10], "a.rdf", "line 2.*not well-formed"),
        (
            '<!DOCTYPE r [<!ENTITY x SYSTEM "b.txt">]>' + XML.format("<e:p>&x;</e:p>"),
            "a.rdf",
            "fetched",
        ),
        (
            '<!DOCTYPE r [<!ENTITY e0 "ha">'
            + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
            + "]>"
            + XML.format("<e:p>&e9;</e:p>"),
            "a.rdf",
            "too much text",
        ),
        ('{"@context": "b.jsonld", "@id": "urn:a"}', "a.jsonld", "nothing is ever fetched"),
        ('{"@id": "urn:a", "urn:p": {"@id": "urn:b c"}}', "a.jsonld", "not an absolute IRI"),
    ],
)
def test_other_documents_are_never_read_and_damage_is_refused(db, save, text, name, message):
    save("secret", "b.txt")
    save('{"@context": {}}', "b.jsonld")
    with pytest.raises(LimitError if "too much" in message else DataError, match=message):
        db.load(save(text, name))


def test_json_ld_keys_with_no_iri_are_named(graph, save):
    report = graph.load(save('{"@id": "urn:a", "urn:p": 1, "colour": "red"}', "a.jsonld"))
    assert (len(graph), "'colour'" in report.warnings[0]) == (1, True)


def test_skip_bad_leaves_out_lines_and_annotations(graph, save):
    report = graph.load(save(f"<urn:a> <urn:p> .\n{LINE} .\n", "a.nt"), skip_bad=True)
    assert (report.statements, report.skipped) == (1, 1)
    report = turtle(graph, ":a :p :b {| fst:degree 2 |}, :c .", skip_bad=True)
    assert (objects(graph), report.skipped) == ({'"Straße"@de-CH', "c"}, 1)


@pytest.mark.parametrize("namespace", ["http://strdf.di.uoa.gr/ontology#", "urn:my:strdfs/"])
def test_strdfs_geometries_give_places_and_times(graph, namespace):
    report = turtle(
        graph,
        f"""@prefix strdfs: <{namespace}> .
        :a :calls :b ; :sees :b .
        :calls strdfs:SpatiotemporalGeo
            "t = 8t and t = 18t and k = 0t and L = 21°N and D = 46°E"^^strdfs:SemiLinearPointSet .
        :sees strdfs:TimeSlice "9t ≤ t ≤ 14t"^^strdfs:SemiLinearPointSet ;
            strdfs:SpatialGeometry "L = 1°S and D = 2°W"^^strdfs:SemiLinearPointSet .
        :c strdfs:hasGeometry "L = 3°N and D = 4°E"^^strdfs:SemiLinearPointSet .
        """,
    )
    turtle(graph, ":other :calls :b .")
    assert {it for it in statements(graph) if it[2] == "b"} == {
        ("a", "calls", "b", 1.0, "POINT(46 21)", "8t", "0t"),
        ("a", "calls", "b", 1.0, "POINT(46 21)", "18t", "0t"),
        ("a", "sees", "b", 1.0, "POINT(-2 -1)", "9t/14t"),
        ("other", "calls", "b", 1.0, "POINT(46 21)", "8t", "0t"),
        ("other", "calls", "b", 1.0, "POINT(46 21)", "18t", "0t"),
    }
    assert sum(it.predicate.startswith(namespace) for it in graph.statements()) == 4
    assert (vertices(graph)["c"][1], vertices(graph)["calls"][1]) == ("POINT(4 3)", None)
    assert report.warnings == []


REIFIED = f"""@prefix rdf: <{RDF}> .
    [] a rdf:Statement ; rdf:subject :a ; rdf:predicate :p ; rdf:object :b ; fst:degree 0.4 .
    :s1 rdf:subject :a ; rdf:predicate :q ; fst:time "2019" ; fst:place "POINT(1 2)" .
    :a :p :b . :s1 rdf:object "x" .
"""


def test_rdf_statement_nodes_are_statements_when_asked_for(graph):
    [warning] = turtle(graph, REIFIED).warnings
    assert "reified (--reified)" in warning
    assert len(graph) == 9
    assert turtle(graph, REIFIED, reified=True, replace=True).warnings == []
    assert statements(graph) == {("a", "p", "b", 0.4), ("a", "q", '"x"', 1.0, "POINT(1 2)", "2019")}


def test_what_else_is_said_of_such_a_node_is_not_lost(graph):
    [warning] = turtle(graph, REIFIED + ":s1 :source :me .", reified=True).warnings
    assert "source" in warning
    assert graph.query("ASK { ?s ex:source ex:me ; rdf:object 'x' . ex:a ex:q 'x' [] '2019' }")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (":s1 rdf:subject :c .", r"line 5.*does not describe one triple"),
        ("[] rdf:subject :lone .", r"line 7.*rdf:predicate missing"),
        (":s1 fst:degree 7 .", r"line 7.*fst:degree"),
    ],
)
def test_a_faulty_rdf_statement_node_is_refused(graph, more, words):
    with pytest.raises(DataError, match=words):
        turtle(graph, REIFIED + more, reified=True)
    assert len(graph) == 0
    assert turtle(graph, REIFIED + more, reified=True, skip_bad=True).skipped == 1
