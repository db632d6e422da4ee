"""Any graph, exported and loaded again, is isomorphic to itself."""

import io
from collections import Counter
from itertools import permutations

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fst_neo4j import IRI, BlankNode, DataError, Interval, Literal, Statement, Vertex
from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.literals.time_text import as_instant, parse_time
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.statements import Assertion
from fst_neo4j.store.write.ingest import add_all

RDF = ("turtle", "trig", "ntriples", "nquads", "rdfxml")
TABLES = ("csv", "tsv", "jsonl", "parquet", "xlsx")

TRAPS = [
    *("", " a ", "NA", "true", "007", "1.234", "1,234", "-5", "+5", "1e3", "=1", "0.5/a", "65 kg"),
    *("2019-04-25", "_:b", "<a>", "ex:a", "a\r\nb", "\t", '"', "\\", '"x"@en', "_x000D_", "#REF!"),
    *("e\u0301", "\u00a0", "\u2028", "\ufeff", "😀", "subject", "POINT(1 2)", "\x00", "\uffff"),
]
texts = st.sampled_from(TRAPS) | st.text(max_size=6)
iris = st.builds(
    lambda namespace, name: IRI(
        namespace + "".join(c for c in name if c > " " and c not in '<>"{}|^`\\')
    ),
    st.sampled_from([voc.BASE, voc.BASE, voc.RDF, "x:"]),
    texts,
)
predicates = iris | st.sampled_from(
    [IRI(it) for it in (voc.BASE + "p", voc.FST + "degree", voc.FST + "time", voc.RDF + "reifies")]
    + [IRI(voc.STRDFS + "hasGeometry")]
)
DATATYPES = [voc.STRING, voc.INTEGER, voc.DECIMAL, voc.DOUBLE, voc.BOOLEAN, voc.DATE, voc.QUANTITY]
literals = st.builds(Literal, texts, st.sampled_from([*DATATYPES, voc.WKT, "x:type"])) | st.builds(
    Literal, texts, language=st.sampled_from(["en", "en-GB", "EN-gb"])
)
blanks = st.sampled_from(["a", "x.", "z0"]).map(BlankNode)
degrees = st.sampled_from([1.0, 1.0, 0.0, 1e-12]) | st.floats(0, 1).map(lambda it: round(it, 12))
PLACES = [
    "POINT(0.1 -33.123456789012345)",
    "POINT Z(1 2 3)",
    "LINESTRING(2 2, 1 1)",
    "MBR((1, 2)(3, 4))",
]
DATES = ["2019", "2018-03-17/..", "../2019-04-25T06:00:00.5", "-0044-03-15", "12345"]


@st.composite
def graphs(draw):
    crs = draw(st.sampled_from(["wgs84", "planar"]))
    places = st.none() | st.sampled_from(PLACES).map(lambda text: parse_place(text, crs))
    moments = draw(st.sampled_from([DATES, ["8t", "-9t/14t"]]))
    times = st.none() | st.sampled_from(moments).map(parse_time)
    references = st.none() | st.sampled_from(moments[:2]).map(as_instant)
    resources = draw(st.lists(iris | blanks, min_size=1, max_size=4))
    terms = st.sampled_from(resources + draw(st.lists(literals, min_size=2, max_size=6)))
    triple = (
        st.sampled_from(resources),
        st.sampled_from(draw(st.lists(predicates, min_size=1, max_size=2))),
        terms,
    )
    statement = st.builds(Statement, *triple, degrees, places, times, references)
    bare = st.builds(Statement, *triple, *map(st.just, (1.0, None, None, None)))
    said = st.builds(Assertion, statement, degrees, degrees, st.just(())) | bare.map(Assertion)
    items = draw(st.lists(said, min_size=3, max_size=12))
    for term, degree, place, stated in draw(
        st.lists(st.tuples(terms, degrees, places, st.booleans()), max_size=4)
    ):
        is_geometry = isinstance(term, Literal) and term.datatype == voc.WKT
        place = None if is_geometry else place
        items.append(Vertex(term, degree, place, stated, place is not None))
    return crs, items


def contents(graph):
    return [*graph.statements(), *(vertex[:3] for vertex in graph.vertices())]


def spelled(rows, renaming):
    """With each tag's letter case, which equality would overlook."""
    return Counter(
        tuple(repr(renaming.get(it, it)) if not isinstance(it, Interval) else it for it in row)
        for row in rows
    )


def isomorphic(one, other):
    ours, theirs = (
        {it for row in rows for it in row if type(it) is BlankNode} for rows in (one, other)
    )
    return len(ours) == len(theirs) and any(
        spelled(one, dict(zip(ours, order, strict=True))) == spelled(other, {})
        for order in permutations(theirs)
    )


@pytest.mark.filterwarnings("ignore:Left out")
@settings(max_examples=12, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(graphs())
def test_every_format_loads_back(db, drawn):
    crs, items = drawn
    db.clear()
    original, copy = db.graph("original", crs=crs), db.graph("copy")
    with db._dataset.writing() as write:
        add_all(write, [(original.name, item) for item in items])
    everything = contents(original)
    held = {it.object for it in original.statements()}
    in_rdf = [row for row in everything if type(row[0]) is not Literal or row[0] in held]
    for format in RDF + TABLES:
        try:
            original.export(file := io.BytesIO(), format=format)
        except DataError as error:
            if format == "rdfxml" and "cannot hold" in error.message:
                continue
            raise
        copy.load(file.getvalue(), format=format, replace=True)
        expected = in_rdf if format in RDF else everything
        assert isomorphic(expected, contents(copy)), (format, file.getvalue()[:2000])


@pytest.mark.parametrize("format", ["jsonld", "rdfxml"])
def test_plain_graphs_load_back_from_the_other_syntaxes(db, format):
    original, copy = db.graph("original"), db.graph("copy")
    with db.transaction():
        for text in TRAPS[:-2]:
            original.add(BlankNode("a"), "p", Literal(text))
            original.add("a", "rdf:type", Literal(text, language="en-GB"))
            original.add("a", "q", Literal(text, voc.DOUBLE))
    original.export(file := io.BytesIO(), format=format)
    copy.load(file.getvalue())
    assert isomorphic(contents(original), contents(copy))
