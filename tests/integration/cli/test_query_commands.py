import io
import json
import os
import subprocess
import sys

import pandas
import pytest

from tests.conftest import ROOT

EXAMPLE_9 = ROOT / "examples" / "example9.rq"
EX = "http://example.org/"


def test_the_demo_shows_the_papers_query_and_can_be_run_again(cli, db):
    for _ in range(2):
        shown = cli("demo").stdout
        assert all(part in shown for part in ("⋈", "point.distance", "ex:Person4", "0.9", "ex:P12"))
    assert [len(graph) for graph in db.graphs() if graph.name.endswith("people")] == [17]
    assert cli("query", EXAMPLE_9).stdout.splitlines() == [
        "x,p,z,_degree",
        f"{EX}Person1,{EX}Person4,,0.9",
        f"{EX}Person1,{EX}Person3,{EX}Person4,0.8",
    ]
    explained = json.loads(
        cli("explain", "-", "--format", "json", input=EXAMPLE_9.read_text()).stdout
    )
    assert list(explained) == ["algebra", "cypher", "client_steps", "plan", "warnings", "operators"]
    analyzed = cli("explain", "-", "--analyze", "--format", "json", input=EXAMPLE_9.read_text())
    assert json.loads(analyzed.stdout)["operators"][0]["rows"] == 2


def test_the_cypher_to_paste_needs_no_parameters(cli, db, cypher, people_csv):
    db.graph("people", crs="planar").load(people_csv)
    rows = cypher(cli("explain", EXAMPLE_9, "--format", "cypher").stdout)
    assert [(row["p"], row["degree"]) for row in rows] == [
        (EX + "Person4", 0.9),
        (EX + "Person3", 0.8),
    ]


def test_the_demo_leaves_a_users_graph_of_the_same_name_alone(cli, db, open_dataset):
    db.graph("people").add("me", "know", "you")
    assert "ex:Person4" in cli("demo").stdout
    assert [len(graph) for graph in db.graphs()] == [1]
    with open_dataset(f"{db._dataset.name}-demo") as beside:
        beside.clear()


def test_parameters_and_spreadsheet_safe_csv(cli):
    cli(
        "update",
        "INSERT DATA { ?s ex:p ?a, ?b }",
        "--param",
        "s=ex:a",
        "--param",
        "a==SUM(A1)",
        "--param",
        "b=-5",
    )
    rows = cli("query", "SELECT ?o { ex:a ex:p ?o } ORDER BY ?o").stdout.splitlines()
    assert rows == ["o", "-5", "'=SUM(A1)"]


def test_notes_go_to_standard_error(cli, db):
    db.graph().add("a", "p", "b", degree=0.5)
    done = cli("query", "SELECT ?s { ?s ex:p ?o }")
    assert done.stdout.split() == ["s"]
    assert "WITH <0>" in done.stderr


def test_a_table_shows_control_characters_and_markup_as_text(cli):
    shown = cli("query", r'SELECT ("\u001b[31m[bold]x" AS ?a) {}', "--format", "table").stdout
    assert r"\x1b[31m[bold]x" in shown


def test_exit_statuses(cli):
    failed = cli("query", "SELECT ?x\nWHERE { ?x ex:p }", status=1).stderr.splitlines()
    assert failed[0].startswith("error: line 2, column 17: expected")
    assert failed[1:3] == ["  WHERE { ?x ex:p }", "                  ^"]
    assert "cannot read the file" in cli("query", "missing.rq", status=1).stderr
    cli("query", "ASK {}", "--param", "novalue", status=2)


def test_an_update_says_what_it_did(cli):
    done = cli("update", "INSERT DATA { ex:a fst:degree 0.3 } ; COPY DEFAULT TO g").stderr
    assert "1 statement inserted, 1 operation on whole graphs" in done
    assert "insert-vertex" in done


def test_selectors_of_deletions_can_be_options(cli, db):
    for predicate in ("p", "q"):
        db.graph().add("a", predicate, "b", degree=None)
    assert "1 statement removed" in cli("delete-edges", "--predicates", "p").stdout
    assert "1 vertex removed" in cli("delete-vertices", "--terms", "b").stdout


def test_parquet_goes_into_a_pipe_but_not_to_a_terminal(db, server_env):
    pty = pytest.importorskip("pty")
    db.graph().add("a", "weigh", "65 kg", place="POINT(10 48)")
    query = "SELECT ?w ?l { ?s ex:weigh ?w ?l ?t }"

    def run(output):
        command = ["query", query, "--format", "parquet", "--dataset", db._dataset.name]
        return subprocess.run(
            [sys.executable, "-m", "fst_neo4j", *command],
            env=os.environ | server_env,
            stdout=output,
            stderr=subprocess.PIPE,
        )

    frame = pandas.read_parquet(io.BytesIO(run(subprocess.PIPE).stdout))
    assert frame.to_dict("records") == [{"w": 65, "l_lat": 48, "l_lon": 10}]
    assert frame.attrs == {"units": {"w": "kg"}}
    screen, terminal = pty.openpty()
    refused = run(terminal)
    os.close(terminal)
    os.close(screen)
    assert (refused.returncode, b"> answer.parquet" in refused.stderr) == (2, True)
