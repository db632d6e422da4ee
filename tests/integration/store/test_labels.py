"""stRDFS labels, and what takes its place and time from them (papers 2 and 3)."""

import io

import pytest

from fst_neo4j import DataError, LimitError
from fst_neo4j.store.write import transaction

PREFIXES = "@prefix ex: <http://example.org/> . @prefix strdfs: <{}> ."
STRDFS = "http://strdf.di.uoa.gr/ontology#"


@pytest.fixture
def graph(db):
    yield db.graph("g")
    assert db.check() == []


def load(graph, text, namespace=STRDFS):
    return graph.load((PREFIXES.format(namespace) + text).encode(), format="turtle")


def times(graph, subject="a"):
    found = (it for it in graph.statements() if it.subject.endswith("/" + subject))
    return {str(it.time): it.degree for it in found if it.predicate.endswith("/p")}


def place(graph, name="A"):
    [row] = graph.query(f"SELECT (STR(PLACE(ex:{name})) AS ?l) {{}}")
    return row["l"]


def relabel(graph, subject, name, text):
    label = f"ex:{subject} strdfs:{name}"
    return graph.update(
        f'DELETE {{ {label} ?x }} INSERT {{ {label} "{text}" }} WHERE {{ {label} ?x }} WITH 0'
    )


def test_a_resource_moves_with_its_label(graph):
    load(
        graph,
        """ex:A strdfs:SpatialGeometry "L = 2°N and D = 2°E" .
        ex:South strdfs:hasGeometry "0°N < L < 9°N and 0°E < D < 9°E" .
        ex:North strdfs:hasGeometry "40°N < L < 60°N and 40°E < D < 60°E" .""",
    )
    inside = "SELECT ?area { ex:A strdfs:geoInside ?area FILTER isIRI(?area) }"
    assert [row["area"][-5:] for row in graph.query(inside)] == ["South"]
    report = relabel(graph, "A", "SpatialGeometry", "L = 50°N and D = 50°E")
    assert (str(report), report.notes) == ("1 statement inserted, 1 statement deleted", [])
    assert place(graph) == "POINT(50 50)"
    assert [row["area"][-5:] for row in graph.query(inside)] == ["North"]
    graph.update("DELETE WHERE { ex:A ?p ?o }")
    assert not [it for it in graph.vertices() if str(it.term).endswith("/A")]


def test_a_label_of_many_statements_is_changed_in_a_copy(db, graph, monkeypatch):
    load(graph, 'ex:a ex:p ex:b, ex:c . ex:p strdfs:TimeSlice "8t" .')
    monkeypatch.setattr(transaction, "CHANGES_PER_TRANSACTION", 3)
    ids = {db._dataset.catalog().graph(graph.name).id}
    for change, expected, words in (
        (lambda: relabel(graph, "p", "TimeSlice", "30t"), "30t", "1 statement inserted, 1 st"),
        (lambda: graph.delete_edges(["strdfs:TimeSlice"]), "None", "2 statements changed"),
        (lambda: load(graph, 'ex:p strdfs:TimeSlice "9t" .'), "9t", "1 statement"),
        (lambda: graph.delete_vertices(["p"]), "None", "2 statements changed"),
    ):
        assert words in str(change())
        assert times(graph) == {expected: 1}
        ids.add(db._dataset.catalog().graph(graph.name).id)
    assert len(ids) == 5


def test_a_stated_place_wins_over_a_label_and_says_so(graph):
    graph.insert_vertex("A", place="POINT(9 9)")
    with pytest.warns(UserWarning, match="keeps the place that was stated"):
        graph.add("A", "strdfs:hasGeometry", "L = 2°N and D = 2°E")
    graph.delete_edges(["strdfs:hasGeometry"])
    assert place(graph) == "POINT(9 9)"


def test_a_rolled_back_label_changes_nothing(db, graph):
    load(graph, 'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "8t" .')
    with pytest.raises(KeyError), db.transaction():
        relabel(graph, "p", "TimeSlice", "30t")
        assert times(graph) == {"30t": 1}
        raise KeyError
    assert times(graph) == {"8t": 1}


def test_a_label_holds_in_its_own_graph_alone(db):
    load_trig = PREFIXES.format(STRDFS) + (
        'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "8t" . <urn:fst:graph:g> { ex:a ex:p ex:b }'
    )
    db.load(load_trig.encode(), format="trig")
    assert (times(db.graph()), times(db.graph("g"))) == ({"8t": 1}, {"None": 1})


def test_an_update_counts_the_statements_that_a_label_makes(graph):
    graph.add("p", "strdfs:TimeSlice", "{[8t, 15t], 17t}")
    counts = [
        graph.update(f"INSERT DATA {{ ex:a {degree}/ex:p ex:b }}").inserted
        for degree in (0.5, 0.5, 0.4, 0.9)
    ]
    assert counts == [2, 0, 0, 2]
    assert times(graph) == {"8t/15t": 0.9, "17t": 0.9}


@pytest.mark.parametrize(
    "change",
    [
        lambda graph: graph.update('DELETE DATA { ex:a ex:p ex:b [] "8t" }'),
        lambda graph: graph.delete_edges(during="1t/9t"),
    ],
)
def test_a_statement_whose_sibling_is_deleted_keeps_its_time(graph, change):
    load(graph, 'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "t = 8t and t = 18t" .')
    change(graph)
    graph.add("a", "p", "b", time="40t")
    relabel(graph, "p", "TimeSlice", "30t")
    assert times(graph) == {"18t": 1, "40t": 1}


def test_insert_edge_sets_the_degree_of_what_a_statement_stands_for(graph):
    load(graph, 'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "t = 8t and t = 18t" .')
    assert str(graph.insert_edge("a", "p", "b", 0.5)) == "2 statements changed"
    assert str(graph.insert_edge("b", "p", "a", 0.7)) == "2 statements added"
    assert str(graph.insert_edge("b", "p", "a", 0.2, time="8t")) == "1 statement changed"
    relabel(graph, "p", "TimeSlice", "30t")
    assert (times(graph), times(graph, "b")) == ({"30t": 0.5}, {"8t": 0.2, "18t": 0.7})
    graph.insert_edge("p", "strdfs:TimeSlice", "30t", 0)
    assert times(graph) == {"None": 0.5}
    graph.insert_edge("p", "strdfs:TimeSlice", "30t", 0.1)
    assert times(graph) == {"30t": 0.5}
    graph.insert_vertex("p", 0)
    assert times(graph) == {"None": 0.5}


def test_a_result_without_the_labels_keeps_the_extents(db, graph):
    labels = 'ex:p strdfs:TimeSlice "8t" . ex:a strdfs:hasGeometry "POINT(1 1)" .'
    load(graph, labels + "ex:a ex:p ex:b .")
    load(db.graph("labels"), labels)
    for result in (
        graph.difference("labels", "rest"),
        graph.difference("labels", "by extent", by="extent"),
        graph.select("?s ex:p ?o").save("saved"),
    ):
        result.add("p", "strdfs:TimeSlice", "30t")
        assert (times(result), place(result, "a")) == ({"8t": 1}, "POINT(1 1)")
    for result in (graph.copy("copy"), graph.cut(0.5, "cut"), graph.intersection("g", "both")):
        relabel(result, "p", "TimeSlice", "30t")
        assert times(result) == {"30t": 1}
    assert {str(it.time) for it in graph.product("labels", "x").statements()} == {"8t", "None"}


@pytest.mark.parametrize("format", ["trig", "nquads", "rdfxml", "tsv", "xlsx", "parquet"])
def test_an_export_says_what_is_inherited(db, graph, format):
    load(graph, 'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "8t" . ex:a strdfs:hasGeometry "1, 1" .')
    graph.add("a", "p", "b", 0.5, time="8t")
    graph.export(file := io.BytesIO(), format=format)
    copy = db.graph("copy")
    assert copy.load(file.getvalue(), format=format).warnings == []
    assert copy.is_isomorphic(graph)
    relabel(copy, "p", "TimeSlice", "30t")
    relabel(copy, "a", "hasGeometry", "2, 2")
    assert (times(copy), place(copy, "a")) == ({"8t": 0.5, "30t": 1}, "POINT(2 2)")


def test_rows_that_come_without_their_label_keep_their_times(graph):
    header = "subject,predicate,object,time,fst:inherited\n"
    graph.load(f"{header}a,p,b,8t,time".encode(), format="csv")
    assert times(graph) == {"8t": 1}
    with pytest.raises(DataError, match=r"line 2.*fst:inherited(.|\n)*does not say what"):
        graph.load(f"{header}a,p,b,8t,yes".encode(), format="csv")


def test_every_namespace_that_was_called_strdfs_counts(db, graph):
    graph.load(b'<http://example.org/p> <urn:two#TimeSlice> "2t" .', format="ntriples")
    graph.add("a", "p", "b")
    assert times(graph) == {"None": 1}
    load(graph, 'ex:p strdfs:TimeSlice "1t" .', "urn:one#")
    load(db.graph("another"), "ex:x ex:y ex:z .", "urn:two#")
    graph.update('PREFIX strdfs: <urn:three#> INSERT DATA { ex:p strdfs:TimeSlice "3t" }')
    graph.update("""INSERT DATA {
        ex:p <urn:four#TimeSlice> "t = 4t"^^<urn:four#SemiLinearPointSet> ;
        ex:TimeSlice "5t" . ex:A geo:hasGeometry "POINT(1 1)"^^geo:wktLiteral }""")
    assert (sorted(times(graph)), place(graph)) == (["1t", "2t", "3t", "4t"], None)


@pytest.mark.parametrize("format", ["ntriples", "csv"])
def test_an_export_without_prefixes_still_has_its_labels(graph, open_dataset, format):
    load(
        graph,
        'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "3t" . ex:A strdfs:hasGeometry "1, 1" .',
        "urn:s#",
    )
    graph.export(file := io.BytesIO(), format=format)
    with open_dataset() as elsewhere:
        elsewhere.load(file.getvalue(), format=format)
        elsewhere.update('DELETE DATA { ex:p <urn:s#TimeSlice> "3t" }')
        assert (times(elsewhere.graph()), place(elsewhere)) == ({"None": 1}, "POINT(1 1)")
        elsewhere.clear()


def test_a_trajectory_may_move(graph):
    text = "(t = 1t and L = 1°N and D = 1°E) or (t = 2t and L = 2°N and D = 2°E)"
    load(graph, f'ex:a ex:p ex:b . ex:p strdfs:hasTrajectory "{text}"^^strdfs:SemiLinearPointSet .')
    with pytest.warns(UserWarning, match="gives no place or time"):
        graph.add("B", "strdfs:hasTrajectory", '"north"')
    with pytest.warns(UserWarning, match="is no literal"):
        graph.add("B", "strdfs:hasTrajectory", "north")
    graph.add("A", "strdfs:hasTrajectory", text)
    graph.add("c", "p", "d", time="2t")
    graph.add("e", "p", "f", place="POINT(1 1)")
    extents = {(str(it.time), str(it.place)) for it in graph.statements() if it.time}
    assert extents == {("1t", "POINT(1 1)"), ("2t", "POINT(2 2)")}
    assert place(graph) == "MULTIPOINT((1 1), (2 2))"
    [row] = graph.query("SELECT (START(ex:A) AS ?first) (END(ex:A) AS ?last) {}")
    assert (row["first"], row["last"]) == (1, 2)


def test_a_label_that_cannot_hold_is_refused_and_nothing_changes(graph):
    graph.add("a", "p", "b")
    graph.add("a", "q", "b", time="2019")
    many = " and ".join(f"t = {year}" for year in range(1000, 7000))
    for text, error, words in (
        ("t = 8t", DataError, "labels of 'http://example.org/p'"),
        ("L = 95°N and D = 1°E", DataError, "95"),
    ):
        with pytest.raises(error, match=words):
            graph.update(
                f'INSERT DATA {{ ex:p strdfs:TimeSlice "{text}"^^strdfs:SemiLinearPointSet }}'
            )
    with pytest.raises(LimitError, match="10,000"):
        graph.update(
            f'INSERT DATA {{ ex:p strdfs:TimeSlice "{many}" ; strdfs:hasGeometry "1, 1", "2, 2" }}'
        )
    assert (len(graph), times(graph)) == (2, {"None": 1})


def test_check_finds_what_a_label_no_longer_gives(db, cypher):
    load(
        db.graph(), 'ex:a ex:p ex:b . ex:p strdfs:TimeSlice "8t" . ex:A strdfs:hasGeometry "1, 1" .'
    )
    cypher(
        "MATCH (:FstVertex {graph: $graph})-[label]->(:FstLiteral) DELETE label",
        {"graph": db._dataset.catalog().graph(None).id},
    )
    assert [it.split()[3] for it in db.check() if "labels give" in it] == ["vertex", "statement"]


def test_the_notation_of_a_time_with_its_reference(graph):
    """Paper 2, Example 1."""
    graph.add("program", "call1", "A", time="(1t, 0t)")
    graph.update('INSERT DATA { ex:program ex:call2 ex:A [] "(4t, 0t)" }')
    graph.load(b's,p,o,time\nprogram,call3,A,"([8t, 13t], 0t)"', format="csv")
    load(graph, 'ex:program ex:call4 ex:A {| <urn:fst:time> "(5t,0t)" |} .')
    graph.insert_edge("program", "call5", "A", time="(6t, 0t)")
    found = sorted((it.predicate[-1], str(it.time), str(it.reference)) for it in graph.statements())
    assert found == [
        (n, t, "0t") for n, t in zip("12345", ["1t", "4t", "8t/13t", "5t", "6t"], strict=True)
    ]
    [row] = graph.query('SELECT ?p { ?s ?p ?o ?l ?t FILTER TIME(?t DURING "[7t, 20t]") }')
    assert row["p"].endswith("call3")
    assert graph.query('ASK { FILTER strdfs:spAfter("(1t, 0t)") }')
