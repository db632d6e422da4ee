"""FSA-SPARQL: paper 4's example, Figure 1's formulas, and the authors' files against pyoxigraph."""

import csv
import math
from decimal import Decimal

import pyoxigraph
import pytest

from fst_neo4j import QueryError
from tests.conftest import ROOT

FILMS = ROOT / "examples" / "films.csv"
EXAMPLE_1 = """SELECT ?Movie ?Rank WHERE {{
  ?Movie ex:leading_role (ex:George_Clooney ?l) .
  ?Movie f:type (ex:Thriller ?c) . ?Movie f:type (ex:Good ?r) .
  BIND({} as ?Rank) . {} }} ORDERBY DESC(?Movie)"""


def encoded_films():
    """The same facts with a helper node for each degree, as the paper stores them."""
    lines = ["@prefix : <http://example.org/> . @prefix f: <http://www.fuzzy.org#> ."]
    with FILMS.open() as file:
        for film, predicate, value, degree in list(csv.reader(file))[1:]:
            film, value = (":" + it.replace(" ", "_") for it in (film, value))
            link, pointer = (
                ("f:type", "a") if predicate == "rdf:type" else (":leading_role", "f:item")
            )
            lines.append(f"{film} {link} [ {pointer} {value} ; f:truth {float(degree)} ] .")
    return "\n".join(lines).encode()


@pytest.fixture(scope="module", params=["stored degrees", "helper nodes"])
def films(request, open_dataset):
    with open_dataset() as db:
        db.load(FILMS) if request.param == "stored degrees" else db.load(
            encoded_films(), format="turtle"
        )
        yield db
        db.clear()


@pytest.mark.parametrize(
    ("formula", "ranks", "above_0_7"),
    [
        ("f:OR_PROD(f:AND_PROD(?r,?l),?c)", ["0.7", "0.96", "0.76"], 2),
        ("f:OR_GOD(f:AND_LUK(?r,?l),?c)", ["0.5", "0.9", "0.7"], 1),
        ("l:OR_LUK(l:AND_GOD(?r,?l),?c)", ["0.9", "1", "1"], 3),
    ],
)
def test_example_1(films, formula, ranks, above_0_7):
    result = films.query(EXAMPLE_1.format(formula, ""))
    assert [row["Rank"] for row in result] == list(map(Decimal, ranks))
    assert result.variables == ["Movie", "Rank"]
    assert result.notes == []
    assert len(list(films.query(EXAMPLE_1.format(formula, "FILTER (?Rank > 0.7)")))) == above_0_7
    assert films.explain(EXAMPLE_1.format(formula, "")).client_steps == []


def test_a_pair_never_answers_with_a_helper_node(films):
    rows = list(films.query("SELECT ?s ?class ?d { ?s f:type (?class ?d) }"))
    assert len(rows) == 6
    assert all(isinstance(row["s"], str) and isinstance(row["class"], str) for row in rows)


def films_of(result):
    return sorted(row["m"].rpartition("/")[2] for row in result)


def test_a_pair_may_have_a_constant_degree_and_a_comma(films):
    for pair in ("(ex:Thriller 0.7)", "(ex:Thriller, 0.70)", "(?class, 7e-1)"):
        result = films.query(f"SELECT ?m {{ ?m f:type {pair} }}")
        assert (films_of(result), result.notes) == (["Oceans_Eleven"], [])
    leads = films.query("SELECT ?m { ?m ex:leading_role (?actor, ?d) FILTER (?d = 1) }")
    assert films_of(leads) == ["The_American", "The_Descendants"]


def test_a_note_says_why_a_pair_was_read_as_a_list(films):
    result = films.query("SELECT ?m { ?m ex:leading_role (ex:George_Clooney ?d) }")
    assert films_of(result) == []
    assert sum("never mentions f:" in it for it in result.notes) == 1
    assert not any("rdf:" in it for it in result.notes)


def test_the_fuzzy_aggregates(films):
    # The weights are 0.4 · 0.5, 0.7 · 0.4 and 0.9 · 0.6.
    where = """{
        VALUES (?m ?v) { (ex:The_Descendants 100) (ex:Oceans_Eleven 50) (ex:The_American 10) }
        ?m f:type (ex:Thriller ?c), (ex:Good ?r) %s }"""
    calls = ("FCOUNT('*')", "FCOUNT(*)", "FSUM(?v)", "FMIN(?v)", "FMAX(?v)", "FAVG(?v)")
    columns = " ".join(f"(f:{call} AS ?r{i})" for i, call in enumerate(calls))
    [row] = films.query(f"SELECT {columns} {where % ''}")
    assert list(map(float, row.values())) == pytest.approx([1.02, 1.02, 39.4, 5.4, 20, 39.4 / 1.02])
    assert row["r2"] == Decimal("39.4")
    best = f"{{ SELECT (f:FMAX(?v) AS ?most) {where % ''} }} FILTER (f:WEIGHT(?v) = ?most)"
    assert films_of(films.query(f"SELECT ?m {where % best}")) == ["The_Descendants"]
    heavy = films.query(f"SELECT ?m {where % ''} GROUP BY ?m HAVING (f:FSUM(?v * 1 kg) > 10 kg)")
    assert films_of(heavy) == ["Oceans_Eleven", "The_Descendants"]


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("{ ?m f:type (ex:Thriller ?d) } UNION { ?m f:type (ex:Good ?d) }", "3.5"),
        ("?m f:type (ex:Good ?r) OPTIONAL { ?m f:type (ex:Thriller 0.7) }", "1.38"),
        ("?m f:type (ex:Good ?r) MINUS { ?m f:type (ex:Thriller ?c) FILTER (?c > 0.5) }", "0.5"),
        ("{ SELECT ?m ?r { ?m f:type (ex:Good ?r), (ex:Thriller ?c) } }", "1.5"),
        ("?m f:type (ex:Western ?d)", "0"),
        ("{ ?m f:type (ex:Good ?d) } UNION { BIND (25 AS ?d) }", "2.5"),
        (
            "{ ?m f:type (ex:Good ?d) . ?k f:type (ex:Thriller ?d) } "
            "UNION { ?m f:type (ex:Thriller ?d) }",
            "2.16",
        ),
        ("VALUES ?d { 0.1 0.2 }", "2"),
    ],
)
def test_only_the_degrees_that_a_solutions_pairs_bind_weigh_it(films, pattern, count):
    [row] = films.query(f"SELECT (f:FCOUNT('*') AS ?n) {{ {pattern} }}")
    assert row["n"] == Decimal(count)


@pytest.mark.parametrize("degree", ["?d", "0.6"])
def test_a_weight_reaches_into_lateral_and_exists_and_keeps_its_unit(films, degree):
    good = f"?m f:type (ex:Good {degree})"
    beside = f"""SELECT ?w {{ {good} LATERAL {{ ?m ?p ?o BIND (f:WEIGHT(10 kg) AS ?w) }} }}
        ORDER BY DESC(?w)"""
    assert str(next(iter(films.query(beside)))["w"]) == "6 kg"
    inside = f"SELECT ?m {{ {good} FILTER EXISTS {{ ?m ?p ?o FILTER (f:WEIGHT(10) = 6) }} }}"
    assert films_of(films.query(inside)) == ["The_American"]
    [row] = films.query(f"SELECT (f:FAVG(2 kg) AS ?mean) {{ {good} }}")
    assert str(row["mean"]) == "2 kg"


def test_a_helper_node_without_a_degree_draws_a_warning(db):
    assert db.load(encoded_films(), format="turtle").warnings == []
    faulty = encoded_films().replace(b"f:truth 0.7", b"f:truth 1.7").replace(b"; f:truth 0.9", b"")
    wrong, lacking = db.load(faulty, format="turtle").warnings
    assert "1 f:truth value, such as '1.7'" in wrong
    assert "1 helper node with no f:truth" in lacking and "The_American" in lacking
    [row] = db.query("SELECT (f:FCOUNT('*') AS ?n) { ex:Oceans_Eleven f:type (ex:Thriller ?d) }")
    assert row["n"] == Decimal("2.4"), "0.7 from the first load, and 1.7 as it was written"


def test_brackets_are_a_list_unless_the_query_uses_the_namespace(db):
    db.update("INSERT DATA { ex:a ex:p (1 2) }")
    assert [row["d"] for row in db.query("SELECT ?d { ex:a ex:p (1 ?d) }")] == [2]


FORMULAS = {
    "AND_PROD(?x, ?y)": lambda x, y: x * y,
    "OR_PROD(?x, ?y)": lambda x, y: x + y - x * y,
    "AND_GOD(?x, ?y)": min,
    "OR_GOD(?x, ?y)": max,
    "AND_LUK(?x, ?y)": lambda x, y: max(x + y - 1, 0),
    "OR_LUK(?x, ?y)": lambda x, y: min(x + y, 1),
    "MIN(?x, ?y)": min,
    "MAX(?x, ?y)": max,
    "MEAN(?x, ?y)": lambda x, y: (x + y) / 2,
    "WMEAN(0.2, ?x, ?y)": lambda x, y: 0.2 * x + 0.8 * y,
    "WSUM(0.1, ?x, 0.9, ?y)": lambda x, y: 0.1 * x + 0.9 * y,
    "WMAX(0.4, ?x, 0.6, ?y)": lambda x, y: max(min(0.4, x), min(0.6, y)),
    "WMIN(0.4, ?x, 0.6, ?y)": lambda x, y: min(max(0.6, x), max(0.4, y)),
    "VERY(?x)": lambda x, _: x**2,
    "MORE_OR_LESS(?x)": lambda x, _: math.sqrt(x),
    "CLOSE_TO(?x, ?y, 0.5)": lambda x, y: 1 / (1 + ((x - y) / 0.5) ** 2),
    "AT_LEAST(?x, 0.8, 0.2)": lambda x, _: min(1, max(0, (x - 0.2) / 0.6)),
    "AT_MOST(?x, 0.2, 0.8)": lambda x, _: min(1, max(0, (0.8 - x) / 0.6)),
}


@pytest.mark.parametrize(
    "rows", ["(0 1) (0.3 0.9) (0.7 0.25) (1 1)", "(0.7 0.25)"], ids=["Cypher", "folded"]
)
def test_figure_1(db, rows):
    columns = " ".join(f"(f:{call} AS ?r{i})" for i, call in enumerate(FORMULAS))
    for row in db.query(f"SELECT ?x ?y {columns} {{ VALUES (?x ?y) {{ {rows} }} }}"):
        expected = [round(it(float(row["x"]), float(row["y"])), 12) for it in FORMULAS.values()]
        assert [float(row[f"r{i}"]) for i in range(len(FORMULAS))] == pytest.approx(
            expected, abs=2e-12
        )


@pytest.mark.parametrize("value", ["?x", "1.5"])
def test_a_degree_outside_0_to_1_is_an_error(db, value):
    with pytest.raises(QueryError, match=r"AND_PROD takes degrees .* 1\.5"):
        db.query(f"SELECT (f:AND_PROD({value}, ?x) AS ?r) {{ VALUES ?x {{ 0.5 1.5 }} }}")


AUTHORS_QUERIES = [
    """SELECT ?Name ?Rank { ?Movie m:name ?Name ; m:leading_role (?Actor ?l) .
       ?Actor m:name "George Clooney" .
       { ?Movie f:type (m:genre m:Thriller ?c) } UNION { ?Movie f:type (m:genre m:Comedy ?c) }
       ?Movie f:type (m:quality m:Good ?r) BIND(l:OR_GOD(l:AND_LUK(?r, ?l), ?c) AS ?Rank) }""",
    """SELECT ?Name ?p ?d { ?Hotel h:name ?Name ; a h:Hotel ; h:price ?p ;
       f:type (h:Good ?g), (h:Elegant ?e)
       BIND(f:WSUM(0.1, f:MEAN(f:MORE_OR_LESS(?e), f:VERY(?g)),
                   0.9, f:CLOSE_TO(?p, 100, 50)) AS ?d) }""",
    "SELECT ?s ?class ?d { ?s f:type (?class ?d) }",
    """SELECT ?Hotel (f:FCOUNT('*') AS ?n) (f:FMAX(?p) AS ?most)
       { ?Hotel h:close (?to ?d) ; h:price ?p } GROUP BY ?Hotel""",
    """SELECT ?Hotel (MAX(f:AT_LEAST(?d, 0.8, 0.1)) AS ?best) { ?Hotel h:close (?to ?d)
       OPTIONAL { ?to h:name ?n } FILTER (?d > 0) }
       GROUP BY ?Hotel ORDER BY DESC(?best) ?Hotel LIMIT 2""",
]


@pytest.fixture(scope="module")
def authors(open_dataset, public_data):
    oracle = pyoxigraph.Store()
    with open_dataset() as db:
        for file in sorted((public_data / "fsa-sparql").glob("*.rdf")):
            db.load(file)
            oracle.load(path=file)
        yield db, oracle
        db.clear()


def comparable(text):
    try:
        return repr(round(float(text), 12))
    except ValueError:
        return text


@pytest.mark.parametrize("query", AUTHORS_QUERIES)
def test_pyoxigraph_answers_our_standard_sparql_alike(authors, query):
    db, oracle = authors
    query = "PREFIX m: <http://www.movies.org#> PREFIX h: <http://www.hotels.org#> " + query
    root = pyoxigraph.NamedNode("http://www.w3.org/2005/xpath-functions/math#sqrt")
    theirs = oracle.query(
        db.explain(query).standard_sparql,
        custom_functions={root: lambda x: pyoxigraph.Literal(math.sqrt(float(x.value)))},
    )
    expected = sorted([comparable(term.value) for term in row] for row in theirs)
    assert (
        sorted([comparable(str(it)) for it in row.values()] for row in db.query(query)) == expected
    )
    assert expected


def test_other_queries_have_no_standard_form(db):
    assert (
        db.explain("SELECT * { ?s ex:p (?o ?d) ; f:type (?c ?e) } WITH 0.5").standard_sparql is None
    )
    assert db.explain("SELECT * { ?s ?p ?o }").standard_sparql is None
