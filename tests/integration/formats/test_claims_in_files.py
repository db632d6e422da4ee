"""Claims go in and out of files whole."""

import io
import json

import pytest

from fst_neo4j import IRI, DataError, Literal
from fst_neo4j.formats.rdf import quad_bins

EX = "http://example.org/"
PREFIXES = f"@prefix : <{EX}> . @prefix fst: <urn:fst:> .\n"
DISPUTE = """
:otter :livesIn :millrace
  {| fst:degree 0.9 ; fst:provenance :survey ; fst:reference "2019" ; :page 12, 13 |}
  {| fst:degree 0.2 ; fst:provenance :survey ; fst:reference "2022" |}
  {| fst:degree 0.6 ; fst:provenance "a walker"@en-GB ; :said "سلام"@ar--rtl |}
  {| fst:degree 0.3 ; fst:reference "2018" |}
  ~ :report7 {| fst:degree 0.5 ; fst:time "2020" |} .
:heron :livesIn :millrace {| :page 3 |} .
:vole :livesIn :bank .
"""
CLAIMS = {
    ("otter", 0.9, "2019", "survey", None, (("page", "12"), ("page", "13"))),
    ("otter", 0.2, "2022", "survey", None, ()),
    ("otter", 0.6, None, "a walker", None, (("said", "سلام"),)),
    ("otter", 0.3, "2018", None, None, ()),
    ("otter", 0.5, None, None, "2020", ()),
    ("heron", 1.0, None, None, None, (("page", "3"),)),
    ("vole", 1.0, None, None, None, ()),
}


def turtle(graph, text, **options):
    return graph.load(io.StringIO(PREFIXES + text), format="turtle", **options)


def short(term):
    return term and (term.lexical if isinstance(term, Literal) else str(term).removeprefix(EX))


def claims(graph, predicate="livesIn"):
    said = {}
    for it in graph.statements():
        if it.predicate.startswith(EX):
            said.setdefault(it.subject, []).append((short(it.predicate), short(it.object)))
    found = [
        (
            short(it.subject),
            it.degree,
            it.reference and str(it.reference)[:4],
            short(it.provenance),
            short(it.time),
            tuple(sorted(said.get(it.reifier, ()))),
        )
        for it in graph.claims()
        if it.predicate == EX + predicate
    ]
    assert len(found) == len(set(found))
    return set(found)


@pytest.mark.parametrize("quads_per_bin", [50_000, 3])
def test_each_annotation_is_a_claim(graph, monkeypatch, quads_per_bin):
    monkeypatch.setattr(quad_bins, "QUADS_PER_BIN", quads_per_bin)
    turtle(graph, DISPUTE)
    size = len(graph)
    turtle(graph, DISPUTE)
    assert (claims(graph), len(graph)) == (CLAIMS, size)
    otters = {(short(it.time), it.degree) for it in graph.statements() if "otter" in str(it[0])}
    assert otters == {(None, 0.6), ("2020", 0.5)}


@pytest.mark.parametrize(
    "format", ["turtle", "ntriples", "rdfxml", "csv", "xlsx", "jsonl", "parquet"]
)
def test_claims_survive_an_export(db, graph, format):
    turtle(graph, DISPUTE + ":otter :livesIn :millrace ~ :report8 {| fst:degree 0.1 |} .")
    turtle(graph, ":otter :livesIn :millrace ~ :report8 {| fst:degree 0.15 |} .")
    before, out = sorted(map(repr, graph.claims())), io.BytesIO()
    graph.export(out, format=format)
    for target in (db.graph("copy"), graph):
        target.load(out.getvalue(), format=format)
        assert sorted(map(repr, target.claims())) == before


def test_only_other_properties_make_a_reifier_visible(graph):
    turtle(
        graph,
        ":a :p :b ~ :r {| fst:degree 1 ; fst:provenance :c |} . << :a :q :b >> fst:degree 1 .",
    )
    assert {short(it["p"]) for it in graph.query("SELECT ?p { ?s ?p ?o }")} == {"p", "q"}


def test_a_reifier_without_our_properties_asserts_and_raises_nothing(graph):
    turtle(
        graph,
        """:a :livesIn :b {| fst:degree 0.4 |} .
        << :a :livesIn :b >> :deniedBy :c . << :x :livesIn :y >> :deniedBy :c .""",
    )
    assert claims(graph) == {("a", 0.4, None, None, None, ())}
    assert len(graph) == 5


def test_a_property_that_may_be_meant_as_the_degree_draws_a_warning(graph):
    report = turtle(graph, ":a :p :b {| :confidence 0.4 |} . :a :p :c {| fst:degre 0.4 |} .")
    assert "For a degree, write fst:degree" in " ".join(report.warnings)
    assert "Did you mean fst:degree?" in " ".join(report.warnings)


def test_the_provenance_of_a_load_is_that_of_the_claims_with_none(graph):
    turtle(graph, DISPUTE, provenance="archive")
    assert claims(graph) == {(*it[:3], it[3] or "archive", *it[4:]) for it in CLAIMS}
    graph.retract("archive")
    assert claims(graph) == {it for it in CLAIMS if it[3]}
    assert not graph.query("ASK { ?r ex:page 3 }")


TABLE = b"source,predicate,target,degree,provenance\na,livesIn,b,0.4,NOAA\na,livesIn,b,0.7,\n"


def test_a_provenance_column_is_used_only_when_asked(graph):
    report = graph.load(TABLE, format="csv")
    assert "add --provenance '{provenance}'" in " ".join(report.warnings)
    assert claims(graph) == {("a", 0.7, None, None, None, ())}
    graph.load(TABLE, format="csv", provenance="{provenance}", replace=True)
    assert {it[1::2] for it in claims(graph)} == {(0.4, "NOAA", ()), (0.7, None, ())}


def test_a_table_says_its_provenance_by_our_header(graph):
    table = TABLE.replace(b"provenance", b"fst:provenance")
    graph.load(table, format="csv", provenance=Literal("=1+1"))
    assert {it[1::2] for it in claims(graph)} == {(0.4, "NOAA", ()), (0.7, "=1+1", ())}
    graph.export(out := io.BytesIO(), format="csv")
    header, *rows = out.getvalue().decode("utf-8-sig").splitlines()
    assert header.endswith("reference,fst:provenance")
    assert sorted(it.rpartition(",")[2] for it in rows) == ['"""=1+1"""', "NOAA"]


def test_wide_tables_and_features_take_a_provenance(graph):
    graph.load([{"id": "a", "livesIn": 1, "by": "X"}], columns="all", provenance="{by}")
    point = {"type": "Point", "coordinates": [1, 2]}
    feature = {"type": "Feature", "id": "b", "geometry": point}
    feature["properties"] = {"livesIn": 2, "by": "Y"}
    graph.load(json.dumps(feature).encode(), format="geojson", provenance="{by}")
    graph.load(json.dumps(feature).encode(), format="geojson", provenance=IRI(EX + "Z"))
    assert {it[::3] for it in claims(graph)} == {("a", "X"), ("b", "Y"), ("b", "Z")}


def test_rdf_has_no_columns_for_a_provenance(graph):
    with pytest.raises(DataError, match="Turtle has no columns"):
        turtle(graph, DISPUTE, provenance="{by}")


def test_the_command_takes_a_provenance(cli, db, save):
    file = save(TABLE, "a.csv")
    assert "ex:NOAA" in cli("load", file, "--provenance", "{5}", "--dry-run").stdout
    cli("load", file, "--provenance", "agency 7")
    assert {it.provenance for it in db.graph().claims()} == {EX + "agency_7"}
