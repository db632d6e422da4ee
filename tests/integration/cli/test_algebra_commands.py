"""The commands for the algebra and for graphs. The manual's page runs the rest of them."""

import json


def test_graphs_lists_counts_and_extents(db, people, cli):
    db.graph().insert_vertex("a", place="POINT(1 2)")
    db.graph("=1+1").add("a", "p", "b", time="3t/..")
    default, formula, listed = json.loads(cli("graphs", "--format", "json").stdout)
    assert listed == {
        "name": "people",
        "iri": "urn:fst:graph:people",
        "statements": 17,
        "vertices": 16,
        "degrees": [0.8, 1],
        "crs": "wgs84",
        "bounds": [83, 22, 85.4, 26],
        "time": "2018-03-17/2019-11-17",
    }
    assert (default["iri"], default["bounds"], default["degrees"]) == (None, [1, 2, 1, 2], None)
    assert formula["time"] == "3t/.."
    names = [line.split(",")[0] for line in cli("graphs").stdout.splitlines()]
    assert names == ["name", "DEFAULT", "urn:fst:graph:=1+1", "people"]


def test_drop_removes_all_that_it_is_given_or_none(db, people, cli):
    people.copy(db.graph())
    assert "no graph 'peeple'" in cli("drop", "people", "peeple", status=1).stderr
    cli("drop", status=2)
    assert len(db.graphs()) == 2
    cli("drop", "people", "DEFAULT")
    assert db.graphs() == []


def test_check_prints_the_problems_and_fails(people, cli, cypher, graph_id):
    assert cli("check").stdout == ""
    cypher(
        "MATCH (v:FstVertex {graph: $g, key: 'http://example.org/Male'}) SET v.mu = 0.5",
        {"g": graph_id(people)},
    )
    assert "above that of an end" in cli("check", status=1).stdout


def test_the_algebra_refuses_with_a_way_out(db, people, cli):
    assert "no graph 'peeple'" in cli("union", "people", "peeple", "--into", "c", status=1).stderr
    assert "--replace" in cli("cut", "people", "0.9", "--into", "people", status=1).stderr
    cli("delete-edges", "boss", "--during", "2019", "--graph", "people", status=2)
    cli("union", "people", "DEFAULT", "--into", "c", "--by", "extent")
    assert cli("is-isomorphic", "c", "people").stdout == "true\n"
    assert cli("delete-edges", "parent", "--graph", "c").stdout == "2 statements removed\n"
    assert cli("entails", "c", "people").stdout == "false\n"


def test_default_names_the_default_graph_in_every_command(db, cli, tmp_path):
    (tmp_path / "a.csv").write_text("subject,predicate,object\na,p,b\n")
    cli("load", str(tmp_path / "a.csv"), "--graph", "DEFAULT")
    assert [it.name for it in db.graphs()] == [None]
    assert "example.org/a" in cli("query", "SELECT * { ?s ?p ?o }", "--graph", "DEFAULT").stdout
