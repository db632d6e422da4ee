"""Typed quantities on their way into the store, through queries and back into files."""

import pytest

from fst_neo4j import Literal
from fst_neo4j.model.vocabulary import CDT, QUANTITY
from tests.support.plain_graphs import HEADER

TEXTS = ("5 har", "5 ha", "-40 %", "72 /min", '2 10*3/uL{a,"b"}', "3 ''", "5  m", "5", "1e300 Ym")
LITERALS = {Literal(it, QUANTITY) for it in TEXTS} | {
    Literal("3 km", CDT + "length"),
    Literal("3 km", "https://w3id.org/cdt/ucum"),
    Literal("3 kg", CDT + "length"),
}


def objects(graph):
    return {statement.object for statement in graph.statements()}


@pytest.fixture(scope="module")
def stored(shared_db):
    graph = shared_db.graph("stored")
    graph.update(f"INSERT DATA {{ ex:a ex:p {', '.join(map(str, LITERALS))} }}")
    return graph


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "jsonl", "parquet", "ttl", "jsonld", "rdf"])
def test_an_export_reads_back_exactly(shared_db, stored, tmp_path, suffix):
    stored.export(tmp_path / f"out.{suffix}")
    shared_db.graph(suffix).load(tmp_path / f"out.{suffix}")
    assert objects(shared_db.graph(suffix)) == LITERALS


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("?x = 50000 m2", ["5 ha", "5 har"]),
        ("?x > 1 Hz", ["72 /min"]),
        ("?x > 1 mi", ["3 km", "3 km"]),
        ('?x < "1 %"^^cdt:dimensionless', ["-40 %"]),
        ("?x > 1 g", []),
    ],
)
def test_stored_quantities_compare_by_value(stored, condition, expected):
    rows = stored.query(f"SELECT ?x {{ ?s ?p ?x FILTER({condition}) }}")
    assert sorted(row.terms["x"].lexical for row in rows) == expected


def test_a_typed_column_has_any_unit_and_the_tables_decimal_mark(graph, save):
    path = save("subject;predicate;object\na;p;1,5 har\na;p;2,25 m2\na;p;3 kg\n")
    [warning] = graph.load(path, object_type="cdt:area").warnings
    assert objects(graph) == {Literal(it, CDT + "area") for it in ("1.5 har", "2.25 m2", "3 kg")}
    assert "'3 kg' is not a number with a UCUM unit" in warning


def test_a_template_with_another_unit_is_told_to_name_the_datatype(graph, save):
    [warning] = graph.load(save(f"{HEADER}\na,p,5\n"), object="{object} har").warnings
    assert "set object_type (--object-type) to cdt:ucum" in warning
