"""`fst-neo4j browser` and the ready queries, with the real Neo4j Browser in headless Chromium."""

import csv
import math
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from playwright.sync_api import expect

import fst_neo4j
from fst_neo4j import resources
from fst_neo4j.managed.server import ManagedServer
from tests.support.long_run import only_in_a_long_run

pytestmark = pytest.mark.slow


@pytest.fixture
def managed(tmp_path, monkeypatch, short_lived_java):
    monkeypatch.setenv("FST_NEO4J_HOME", str(tmp_path))
    try:
        with fst_neo4j.connect(dataset="browser") as database:
            yield database
    finally:
        ManagedServer(tmp_path).stop()


@only_in_a_long_run
def test_browser_logs_in_and_draws_the_papers_graph(managed, people_csv, chromium):
    managed.graph("people", crs="planar").load(people_csv)
    told = subprocess.run(
        [sys.executable, "-m", "fst_neo4j", "browser", "--dataset", "browser", "--no-open"],
        capture_output=True,
        text=True,
        check=True,
    )
    password = Path(re.search(r"the password in (.+)\.\n", told.stderr)[1]).read_text().strip()
    assert password not in told.stdout + told.stderr

    page = chromium.new_page(viewport={"width": 1300, "height": 900})
    page.set_default_timeout(90_000)
    outside = []

    def stop(route):
        outside.append(route.request.url)
        route.abort()

    page.route(re.compile(r"^(?!http://127\.0\.0\.1:)"), stop)
    page.goto(told.stdout.strip())
    page.get_by_test_id("password").fill(password)
    page.get_by_test_id("connect").click()
    page.get_by_text("You are connected as user").wait_for()
    page.get_by_test_id("editor-Run").click()
    latest = page.get_by_test_id("frame").first
    latest.locator("g.node").first.wait_for()
    with people_csv.open() as file:
        rows = list(csv.DictReader(file))
    names = {
        row[end].split("/")[-1].replace(" ", "") for row in rows for end in ("subject", "object")
    }
    captions = latest.locator("g.node").all_text_contents()
    assert {"".join(caption.split()) for caption in captions} == names
    assert latest.locator("g.relationship").count() == len(rows)

    def paste(text):
        page.locator("#monaco-main-editor").click()
        page.keyboard.insert_text(text)
        page.get_by_test_id("editor-Run").click()

    paste(":style " + (resources.folder("cypher") / "browser" / "style.grass").read_text())
    for colour, count in (("#0B6A8F", len(names) - 4), ("#F6E3B4", 4)):
        expect(page.locator(f"g.node circle[fill='{colour}']")).to_have_count(count, timeout=30_000)

    query = "SELECT ?p FROM people { ?p ex:weight ?w FILTER (?w > 66 kg) } WITH <0.5>"
    [statement] = (explanation := managed.explain(query)).cypher
    paste(textwrap.dedent(str(explanation).partition("\nCypher\n")[2]))
    expect(latest.get_by_title("Status: success")).to_have_count(2, timeout=60_000)
    # Browser shows rows only for a statement on its own. The script has set its parameters.
    paste(statement.text)
    expect(latest).to_contain_text("http://example.org/Person2", timeout=60_000)
    expect(latest).not_to_contain_text("Person1")
    assert outside == []


def test_cypher_with_its_values_in_place_needs_no_parameters(db, cypher, cli):
    text = "it's $graph, \\u0027 `\n"
    db.update("INSERT DATA { ex:a ex:says ?text , 'other' ; ex:n -2 }", {"text": text})
    query = "SELECT ?s { ?s ex:says ?o ; ex:n ?n FILTER (CONTAINS(?o, ?text) && ?n < -1) }"
    rows = cypher(cli("explain", query, "--format", "cypher", "--param", f"text={text}").stdout)
    assert rows == [{"s": "http://example.org/a"}]


def test_for_another_neo4j_it_prints_that_ones_page(cli, server_env):
    told = cli("browser", "--no-open")
    assert re.match(r"http://[^/]+:\d+/browser/\?connectURL=", told.stdout)
    assert server_env["NEO4J_URI"].rpartition(":")[2] in told.stdout
    assert "holds nothing yet" in told.stderr


@pytest.fixture
def ready(db, cypher, people_csv):
    """Runs a ready query, and gives its rows."""
    db.graph("people", crs="planar").load(people_csv)

    def run(name, graph="people", **parameters):
        parameters |= {"dataset": db._dataset.name, "graph": graph}
        return cypher(resources.cypher(f"browser/{name}"), parameters)

    return run


def cities(rows):
    return {row["object"]["name"] for row in rows if row["statement"].type == "ex__live_in"}


def test_a_graph_above_a_degree(ready):
    assert len(ready("above_degree", degree=0)) == 17
    assert cities(ready("above_degree", "urn:fst:graph:people", degree=0.85)) == {"City2", "City4"}


def test_a_graph_as_of_a_day(ready):
    assert cities(ready("as_of", day="2018-05-22")) == {"City1"}
    assert cities(ready("as_of", day="2018-05-23")) == {"City1", "City2"}
    assert cities(ready("as_of", day="2019-11-17")) == {"City4"}
    assert len(ready("as_of", day="2019-11-18")) == 13


def test_a_graph_near_a_point(ready, db):
    flat = ready("near_point", latitude=22.5, longitude=83.4, km=2)
    assert [row["km"] for row in flat] == pytest.approx([0, math.hypot(1, 0.2)])
    db.graph().add("a", "at", "b", place="coordinate(1, 0)")
    [row] = ready("near_point", "", latitude=0, longitude=0, km=112)
    assert row["km"] == pytest.approx(math.radians(1) * 6371.0088)


def test_the_manuals_cypher_reads_the_stored_model(ready, db, cypher, pytestconfig):
    page = (pytestconfig.rootpath / "docs" / "browser.md").read_text(encoding="utf-8")
    text = re.search(r"```cypher\n(.*?)```", page, re.S)[1].replace("default", db._dataset.name)
    rows = [tuple(row.values()) for row in cypher(text)]
    assert rows == [("Person4", "City2", 1), ("Person2", "City4", 0.85)]
