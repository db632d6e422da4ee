"""A syntax error points at its place, says what was expected, and shows the repair."""

import pytest

from fst_neo4j import QueryError, QuerySyntaxError
from tests.support.sparql import table

MOST = "DEFINEQRELATIVEASC most AS (0.3, 0.8) SELECT ?a "

# The error lies at the ▶.
MISTAKES = [
    ("▶DEFINDESC low AS (3, 6) SELECT * { }", "Did you mean DEFINEDESC?"),
    (MOST + "{ ?a friend ?b ▶GROUP BY ?a HAVING most(?b) ARE (?b p ?c) }", "`}` before GROUP BY"),
    (MOST + "{ ?a friend ?b . ▶GROUP BY ?a HAVING most(?b) ARE (?b p ?c) }", "`}` before GROUP BY"),
    ("SELECT * {\n?r ▶rdf: type ex: Region }", "Write rdf:type without a space"),
    ("SELECT * {\n?r rdf:type ex:Region\n▶?r ex:area ?a }", "A `.` is missing"),
    ("SELECT * { ?a ex:p ?b ▶ex:q ?c }", "Is a `.`, `;` or `,` missing"),
    ("SELECT * { ?a ex:p 'x' ▶'y' }", "is not a place"),
    ("SELECT * { ?p ▶ex:Live in ?c }", "write ex:Live_in"),
    ("SELECT * { ?a ▶(ex:p/?e)+ ?b }", "Write * for any predicate"),
    ("SELECT * { ?a ▶?e|ex:p ?b }", "Put it in brackets: (?e)"),
    ("SELECT * { ?a ?r/▶?e/ex:p ?b }", "Put it in brackets: (?e)"),
    ("SELECT * { ?a ex:p+ ?b ▶?t }", "write [] ?t"),
    ("SELECT * { ?a ex:p+ ?b [] ▶?b }", "already in use"),
    ("SELECT * { ?m f:type (ex:Good ▶1.7) }", "from 0 to 1"),
    ("SELECT * { ?m ex:p ▶(ex:a, ex:b) }", "A list has no commas"),
    ("SELECT (▶f:FSUM(?a, ?b) AS ?n) { }", "takes one expression"),
    ("SELECT * { FILTER (▶f:FCOUNT('*') > 1) }", "An aggregate belongs in SELECT"),
    ("SELECT * { } LIMIT 1 ▶FILTER (true)", "comes too late"),
    ("▶DEFINE Q RELATIVEASC most AS (0, 1) SELECT * { }", "one word: DEFINEQRELATIVEASC"),
    ("SELECT * { FILTER (strdfs:union(▶A, B)) }", "Write ?A for a variable"),
    ("SELECT * { FILTER ((?y > 1) ▶∧ (?y < 2)) }", "Write && for it"),
    ("SELECT * { FILTER (?l ▶∈ 'MBR((22,26)(83,85))') }", "WITHIN(?l, place)"),
    ("SELECT * { ?a ex:p ▶· ex:q ?b }", "Write / for it"),
    ("SELECT * { ?a ?b ?c [] ▶10t }", "in quotation marks"),
    ("SELECT * { } AS OF ▶[1t, 2t]", "in quotation marks"),
    ("SELECT * { ?a ?b ?c [] ▶[2010, 2015] }", "in quotation marks"),
    ("CONSTRUCT { ?m f:type ▶(?c ?d) } { }", "0.7/rdf:type"),
    ("SELECT * { ?a ?b ▶}", "expected a term, but found '}'"),
    ("SELECT * { ?a ▶}", "expected a predicate, but found '}'"),
    ("SELECT * { FILTER (1 + ▶) }", "expected an expression, but found ')'"),
    ("SELECT * { FILTER (?a > 3 ▶}", "expected an operator or `)`"),
    ("SELECT * { ?a ?b ?c▶", "A `}` is missing"),
    ("SELECT * { } ORDER ▶?a", "expected BY, but found '?a'"),
    ("SELECT * { } ORDER BY ?a ▶DESC", "DESC(?x)"),
    ("SELECT * { } LIMIT 1 ▶ORDER BY ?a", "comes too late"),
    ("SELECT * { } ▶LIMT 3", "Did you mean LIMIT?"),
    ("SELECT * { ?a ?b ?c . ▶FILTR (?a) }", "Did you mean FILTER?"),
    ("SELECT * { ?a ?b ?c . ▶FILTR (?a > 1) }", "Did you mean FILTER?"),
    ("SELECT * { ?a ?b ?c . ▶BND (?a + 1 AS ?d) }", "Did you mean BIND?"),
    ("SELECT ?a▶, ?b { }", "Remove the `,`"),
    ("SELECT ▶COUNT(?a) { }", "(COUNT(?x) AS ?n)"),
    ("SELECT (COUNT(?a)▶) { }", "AS ?name"),
    ("SELECT * { FILTER ▶?a > 3 }", "FILTER (…)"),
    ("SELECT * { FILTER (?a > 3 ▶AND ?b) }", "Write &&"),
    ("SELECT * { FILTER (?a > 60▶kg) }", "60 kg"),
    ("SELECT * { FILTER (?a▶<3&&?b>2) }", "Put spaces around"),
    ("SELECT * { FILTER (▶STRLENGTH(?a)) }", "Did you mean STRLEN?"),
    ("SELECT * { FILTER (▶STRLEN(?a, 1)) }", "takes 1 argument, not 2"),
    ("SELECT * { ?a ▶rfs:label ?c }", "Did you mean rdfs:?"),
    ("SELECT * { ?a ?b ▶'open }", "never closed"),
    ("SELECT * { ?a ?b ▶“text” }", "straight quotation marks"),
    ("SELECT * { ?a ?b '''one\r\ntwo''' ; ?c ▶}", "expected a term"),
    ("▶@prefix x: <urn:x> . SELECT * { }", "Write PREFIX"),
    ("▶MATCH (n) RETURN n", "looks like Cypher"),
    ("SELECT * { } WITH ▶1.5", "from 0 to 1"),
    ("SELECT ▶?a (COUNT(*) AS ?n) { ?a ?b ?c }", "?a is neither grouped nor aggregated"),
    ("SELECT * { ?a ?b ?c BIND (1 AS ▶?a) }", "already in use"),
    ("SELECT * { FILTER (▶COUNT(*) > 1) }", "An aggregate belongs in SELECT"),
]


@pytest.mark.parametrize(("marked", "said"), MISTAKES)
def test_mistake(shared_db, marked, said):
    with pytest.raises(QuerySyntaxError) as raised:
        shared_db.query(marked.replace("▶", ""))
    lines = marked.partition("▶")[0].split("\n")
    assert (raised.value.line, raised.value.column) == (len(lines), len(lines[-1]) + 1)
    assert said in str(raised.value)
    assert "^" in raised.value.excerpt


def test_following_each_repair_makes_example_9_as_printed_give_its_answer(db, people_csv):
    text = (
        "Select ?x ?p ?z From G Where {? X ex: weight ?y Filter (?y > 60 kg) ?x ex: parent ?p "
        '?p ex: Live in ?c ?l ?t Filter WITHIN (?l, "MBR((22,26)(83,85))") '
        'Filter DISTANCE (?l, "coordinate(24,84)"<10 km) '
        "Filter TIME (?t > data (2018.01.01),?t < data (2019. 12.31)) "
        "Option {? P ex: Married To ?z} With<0.5>."
    )
    repairs = {
        "Write ?x without the space": ("? X", "?x"),
        "Write ?p without the space": ("? P", "?p"),
        "Write ex:weight without a space": ("ex: weight", "ex:weight"),
        "Write ex:parent without a space": ("ex: parent", "ex:parent"),
        "A `.` is missing between two triples": ("?p ?p", "?p . ?p"),
        "Write ex:Live_in without a space, in the letter case": ("ex: Live in", "ex:live_in"),
        "ex:Married_To without a space, in the letter case": ("ex: Married To", "ex:married_to"),
        "Did you mean OPTIONAL?": ("Option", "OPTIONAL"),
        "A `}` is missing before this": ("With", "} With"),
        "Remove the `.`": (">.", ">"),
    }
    db.graph("G", crs="planar").load(people_csv)
    while repairs:
        with pytest.raises(QuerySyntaxError) as raised:
            db.query(text)
        shown = [hint for hint in repairs if hint in raised.value.hint]
        assert shown, str(raised.value)
        text = text.replace(*repairs.pop(shown[0]))
    assert table(db.query(text)) == [
        ("Person1", "Person4", None, 0.9),
        ("Person1", "Person3", "Person4", 0.8),
    ]


def test_service_is_refused(shared_db):
    with pytest.raises(QueryError, match="SERVICE is not supported"):
        shared_db.query("SELECT * { SERVICE <urn:elsewhere> { ?s ?p ?o } }")
