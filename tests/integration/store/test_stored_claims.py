"""Claims are stored, listed and retracted. `tests/differential/test_claims.py` has the rules."""

import csv
import io
import pickle

import neo4j
import pytest

from fst_neo4j import (
    IRI,
    BlankNode,
    Changes,
    DataError,
    LimitError,
    Literal,
    QueryError,
    TripleTerm,
)
from fst_neo4j.model import evidence
from fst_neo4j.model.vocabulary import INTEGER
from fst_neo4j.schema import claim_lists
from fst_neo4j.store.write import transaction
from tests.support.plain_claims import Said, assertion
from tests.support.store import degrees, entry, ex, put, vertex

PREFIXES = "PREFIX : <http://example.org/> PREFIX fst: <urn:fst:> "
TRIPLE = ex("a"), ex("p"), ex("b"), None


def load(graph, text):
    graph.load((PREFIXES + text).encode(), format="turtle")


def said(graph):
    return [
        (it.degree, it.reference and it.reference.start, it.provenance) for it in graph.claims()
    ]


def test_a_single_plain_claim_stores_no_more_than_its_degree_and_reference(graph, cypher):
    graph.add("a", "p", "b", 0.4, reference="1t")
    graph.add("a", "p", "b", 0.6, reference="1t")
    graph.add("a", "p", "b", 0.9, reference="2t", provenance="NOAA")
    graph.retract("NOAA")
    text = "MATCH (:FstVertex {graph: $g, key: $a})-[it]->() RETURN properties(it) AS it"
    [row] = cypher(text, {"g": entry(graph).id, "a": ex("a")})
    assert row["it"] == {"graph": entry(graph).id, "rho": 0.6, "reference": 1}


@pytest.mark.parametrize(
    ("given", "term", "is_typed"),
    [
        ("NOAA", ex("NOAA"), False),
        ('"NOAA\'s `buoy`"', Literal("NOAA's `buoy`"), False),
        (Literal(""), Literal(""), False),
        (Literal("long " * 3000), Literal("long " * 3000), False),
        (BlankNode("b1"), BlankNode("b1"), False),
        (0, Literal("0", INTEGER), True),
        ('"Amt"@de-AT', Literal("Amt", language="de-at"), True),
        (TripleTerm(*TRIPLE[:3]), TripleTerm(*TRIPLE[:3]), True),
    ],
    ids=lambda it: str(it)[:12],
)
def test_a_provenance_is_any_term(db, given, term, is_typed):
    graph = db.graph("g")
    graph.add("a", "p", "b", 0.5, provenance=given)
    graph.add("a", "p", "b", 0.25)
    assert [it.provenance for it in graph.claims(provenance=given)] == [term]
    profile = entry(graph).predicates[ex("p")]
    assert (profile.sourced, profile.typed_provenances) == (True, is_typed)
    assert db.check() == []
    assert graph.retract(given) == Changes(statements_changed=1, claims_removed=1)
    assert said(graph) == [(0.25, None, None)]


def test_references_of_any_age_come_back_and_share_the_graphs_axis(graph):
    references = ["-99999999-01-01", "1969-12-31T23:59:59.999999Z", "1970", "99999999-01-01"]
    for number, reference in enumerate([*references, None]):
        graph.add("a", "p", "b", (number + 1) / 10, reference=reference, provenance="A")
    assert [str(it.reference)[:13] for it in graph.claims()] == [
        *("None", "-99999999-01-", "1969-12-31T23", "1970-01-01T00", "99999999-01-0")
    ]
    assert degrees(graph) == [0.4]
    with pytest.raises(DataError, match="cannot mix with ticks"):
        put(graph, assertion(TRIPLE, Said(0.5, 3, ex("B"))))


def test_a_claim_gives_what_else_it_says(graph):
    load(
        graph, ':a :p :b ~ :r {| fst:provenance :A ; fst:time "2019" ; :page 12, 3 ; :by "Ann" |} .'
    )
    [claim] = graph.claims(provenance="A")
    assert (claim.subject, claim.predicate, claim.object, claim.place) == TRIPLE
    assert (str(claim.time), claim.reifier) == ("2019", ex("r"))
    assert claim.properties == {
        ex("by"): (Literal("Ann"),),
        ex("page"): (Literal("12", INTEGER), Literal("3", INTEGER)),
    }
    assert claim in set(graph.claims()) and pickle.loads(pickle.dumps(claim)) == claim


def test_past_the_limit_only_the_plain_claims_that_matter_stay(graph, monkeypatch):
    monkeypatch.setattr(evidence, "MOST_CLAIMS", 4)
    for reference, degree in [(None, 0.5), (1, 0.2), (2, 0.4), (3, 0.7), (4, 0.7)]:
        put(graph, assertion(TRIPLE, Said(degree, reference)))
    assert said(graph) == [(0.5, None, None), (0.2, 1, None), (0.7, 3, None)]
    for some in (["A", "B"], ["A", "B", "C", "D", "E"]):
        with pytest.raises(LimitError, match=r"example.org/b' would rest on more than 4 claims"):
            put(graph, *(assertion(TRIPLE, Said(provenance=ex(it))) for it in some))
    assert len(said(graph)) == 3


def test_a_statement_that_comes_back_with_other_claims_is_counted(graph):
    again = "DELETE { ex:a ex:p ex:b } INSERT { ex:a ex:p ex:b } WHERE {}"
    graph.add("a", "p", "b", provenance="A")
    assert str(graph.update(again)) == "1 statement inserted, 1 statement deleted"
    assert str(graph.update(again)) == "nothing changed"


@pytest.mark.parametrize("room", [200_000, 0], ids=["in place", "staged"])
def test_a_retraction_takes_all_that_rested_on_the_source(db, monkeypatch, room):
    monkeypatch.setattr(transaction, "CHANGES_PER_TRANSACTION", room)
    graph = db.graph("g")
    load(
        graph,
        """:ann :in :oslo {| fst:provenance :B ; fst:place "POINT(10 59)" |} .
           :bob :in :oslo {| fst:provenance :A ; fst:place "POINT(11 60)" ;
                             :page 7 {| :ink :red |} |} .
           :cy fst:degree 0.5 . :cy :in :oslo {| fst:provenance :A |} .
           :in <http://strdf.di.uoa.gr/ontology#TimeSlice> "2019" {| fst:provenance :A |} .
           :pier <http://strdf.di.uoa.gr/ontology#hasGeometry> "POINT(1 2)"
               {| fst:provenance :A |} .""",
    )
    assert vertex(graph, "oslo").place is None
    changes = graph.retract("A")
    assert (changes.claims_removed, changes.statements_removed) == (4, 8)
    assert [(it.subject, it.time) for it in graph.statements()] == [(ex("ann"), None)]
    assert {it.term for it in graph.vertices()} == {ex("ann"), ex("oslo"), ex("cy")}
    assert str(vertex(graph, "oslo").place) == "POINT(10 59)"
    assert db.check() == []


def test_a_retraction_is_part_of_its_transaction(db):
    graph = db.graph("g")
    graph.add("a", "p", "b", provenance="A")
    with pytest.raises(ZeroDivisionError), db.transaction():
        graph.add("a", "p", "c", provenance="A")
        assert graph.retract("A").statements_removed == 2
        raise ZeroDivisionError
    assert len(graph) == 1


def test_an_index_finds_a_source_in_its_own_graph(db, server, monkeypatch, sent):
    monkeypatch.setattr(claim_lists, "_MOST_HASHES", 3)
    graph, predicate = db.graph("g"), IRI("http://example.org/indexed_by_source")
    put(
        graph,
        *(
            assertion((ex(f"s{n}"), predicate, ex("o"), None), Said(provenance=ex(f"by{source}")))
            for n in range(120)
            for source in range(n % 6 + 1)
        ),
    )
    graph.copy("other")
    assert graph.retract("by2") == Changes(statements_changed=80, claims_removed=80)
    assert len(list(db.graph("other").claims(provenance="by2"))) == 80
    assert db.check() == []
    text, parameters = next(it for it in sent if "CONTAINS hash" in it[0])
    with neo4j.GraphDatabase.driver(**server) as driver:
        summary = driver.execute_query("EXPLAIN " + text, parameters).summary
    assert "RelationshipIndexContainsScan" in str(summary.plan)


def test_a_source_with_no_claims_draws_a_warning(db):
    graph = db.graph("g")
    with pytest.warns(UserWarning, match="no claim in g has a provenance"):
        assert not graph.retract("NOAA")
    graph.add("a", "p", "b", provenance=Literal("NOAA"))
    graph.add("a", "p", "b", provenance="JTWC")
    with pytest.warns(UserWarning, match='Some have "NOAA"'):
        assert not graph.retract("NOAA")
    with pytest.warns(UserWarning, match="Some have <http://example.org/JTWC>"):
        assert not graph.retract(Literal("JTWC"))
    with pytest.warns(UserWarning, match='Nothing was found: .* Some have "NOAA"'):
        assert not list(graph.claims(provenance="NOAA"))
    with db.transaction(), pytest.warns(UserWarning, match="Some have <http://example.org/JMA>"):
        graph.add("a", "p", "b", provenance="JMA")
        assert not list(graph.claims(provenance='"JMA"'))
    with pytest.raises(QueryError, match="needs a provenance"):
        graph.retract(None)


def test_the_commands_list_and_retract(db, cli):
    load(db.graph("g"), ':a :p :b {| fst:provenance "=NOAA" ; fst:degree 0.5 ; :page 7 |} .')
    listed = cli("claims", "--graph", "g", "--provenance", '"=NOAA"').stdout
    [row] = csv.DictReader(io.StringIO(listed))
    assert (row["degree"], row["provenance"], row["counts"]) == ("0.5", "'=NOAA", "true")
    assert "page" in row["properties"]
    done = cli("retract", '"=NOAA"', "--graph", "g")
    assert done.stdout == "5 vertices removed, 3 statements removed, 1 claim removed\n"
