import pytest

from fst_neo4j import IRI, BlankNode, DataError, Literal
from fst_neo4j.literals.cells import CellReader, split_degree

EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
cells = CellReader()


@pytest.mark.parametrize(
    ("cell", "term"),
    [
        ("<urn:x:y>", IRI("urn:x:y")),
        ("https://example.com/a?b=c#d", IRI("https://example.com/a?b=c#d")),
        ("rdf:type", IRI("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")),
        (":a", IRI(EX + "a")),
        ("_:b", BlankNode("b")),
        ('"Teich"@de', Literal("Teich", language="de")),
        (r'"a\tb\u00e9"', Literal("a\tbé")),
        ('"007"^^xsd:integer', Literal("007", XSD + "integer")),
        ("-42", Literal("-42", XSD + "integer")),
        ("0.50", Literal("0.50", XSD + "decimal")),
        ("1e3", Literal("1e3", XSD + "double")),
        ("true", Literal("true", XSD + "boolean")),
        ("2019-04-25", Literal("2019-04-25", XSD + "date")),
        ("2019-04-25T06:00:00Z", Literal("2019-04-25T06:00:00Z", XSD + "dateTime")),
        ("65 kg", Literal("65 kg", "http://w3id.org/lindt/custom_datatypes#ucum")),
        ("007", IRI(EX + "007")),
        ("1990s", IRI(EX + "1990s")),
        ("2019-02-30", IRI(EX + "2019-02-30")),
        ("live in", IRI(EX + "live_in")),
        ("Zürich", IRI(EX + "Zürich")),
        ("a<b>`50%", IRI(EX + "a%3Cb%3E%6050%25")),
        ("unknown:prefix", IRI(EX + "unknown:prefix")),
    ],
)
def test_an_object_is_a_term_else_a_value_else_a_name(cell, term):
    read = cells.object(cell)
    assert (type(read), read) == (type(term), term)


@pytest.mark.parametrize("cell", ["42", "true", "2019-04-25"])
def test_subjects_and_predicates_are_never_values(cell):
    assert cells.subject(cell) == cells.predicate(cell) == IRI(EX + cell)


def test_names_keep_their_letter_case_and_follow_the_base():
    assert cells.object("Paris") != cells.object("paris")
    assert CellReader(base="urn:my:").object("a b") == IRI("urn:my:a_b")


@pytest.mark.parametrize(
    ("role", "cell"),
    [
        ("subject", '"text"'),
        ("predicate", "_:b"),
        ("subject", " "),
        ("object", ""),
        ("object", r'"\q"'),
        ("object", '"1"^^unknown:type'),
    ],
)
def test_a_cell_that_cannot_fill_its_role_is_refused(role, cell):
    with pytest.raises(DataError):
        getattr(cells, role)(cell)


@pytest.mark.parametrize(
    ("cell", "parts"),
    [
        ("0.9/60 kg", (0.9, "60 kg")),
        ("1.0/a", (1, "a")),
        ("0.5/120 km/h", (0.5, "120 km/h")),
        ("1/2", (1, "1/2")),
        ("1.5/a", (1, "1.5/a")),
        ("0.9", (1, "0.9")),
    ],
)
def test_a_degree_prefix_is_written_with_a_decimal_point(cell, parts):
    assert split_degree(cell) == parts
