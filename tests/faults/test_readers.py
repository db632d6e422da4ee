"""A reader whose graph is replaced gives the old answer or the new one, never a part."""

import io
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.store import pages, reading
from fst_neo4j.store.bolt import connection
from fst_neo4j.store.bolt.failures import OutOfMemory
from tests.faults.scenes import BEFORE, OTHER, content, prepare, table


def rows_of(query):
    return lambda graph: sorted(tuple(map(str, row.terms.values())) for row in graph.query(query))


def exported(graph):
    graph.export(file := io.StringIO(), format="csv")
    return sorted(file.getvalue().splitlines())


def streamed(graph):
    """As when the rows do not all fit in Neo4j's memory."""

    def too_large(_):
        raise OutOfMemory("the rows do not fit")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Fetch, "chunked", property(too_large))
        return rows_of("SELECT ?s ?o { ?s ex:p ?o }")(graph)


READERS = {
    "streamed query": streamed,
    "query": rows_of("SELECT ?s { ?s ex:p ?o }"),
    "client step": rows_of("SELECT ?s (MD5(STR(?s)) AS ?hash) { ?s ex:p ?o }"),
    "select": lambda graph: sorted(it.bindings["s"] for it in graph.select("?s ex:p ?o")),
    "len": len,
    "summary": lambda graph: graph.summary(),
    "statements": content,
    "vertices": lambda graph: sorted(it.term for it in graph.vertices()),
    "export": exported,
    "comparison": lambda graph: graph.is_subgraph("both"),
}


@pytest.mark.parametrize("reader", READERS)
def test_a_replacement_before_each_statement_of_a_reader(db, open_dataset, monkeypatch, reader):
    monkeypatch.setattr(pages, "VERTICES_PER_PAGE", 40)
    monkeypatch.setattr(reading, "_VERTICES_PER_PAGE", 40)
    prepare(db)
    db.graph("both").load(table(BEFORE | OTHER))
    read, graph = READERS[reader], db.graph("g")
    answers = [read(graph), read(db.graph("h"))]
    countdown = [-1]

    def interrupted(run):
        def replace_and_run(self, text, parameters):
            countdown[0] -= 1
            if countdown[0] == 0:
                other.graph("g").load(table(OTHER), replace=True)
            return run(self, text, parameters)

        return replace_and_run

    for runner in (connection.AutoCommit, connection.Transaction):
        monkeypatch.setattr(runner, "stream", interrupted(runner.stream))
    with open_dataset(db._dataset.name) as other:
        for statements in count(1):
            countdown[0] = statements
            assert read(graph) in answers, f"before statement {statements}"
            if countdown[0] > 0:
                break
            graph.load(table(BEFORE), replace=True)
    assert statements > 1


def test_queries_that_race_with_replacements(db, open_dataset):
    """Here the old graph is swept away in the middle of a statement."""
    size = 1_500
    tables = [table((f"{prefix}{row}", "p") for row in range(size)) for prefix in "ab"]
    graph = db.graph("g")
    graph.load(tables[0])
    query = "SELECT (COUNT(*) AS ?n) { ?s ex:p ?o . ?t ex:p ?o FILTER STRENDS(STR(?s), '00') }"
    with open_dataset(db._dataset.name) as other, ThreadPoolExecutor(1) as pool:
        replacements = [pool.submit(other.graph("g").load, it, replace=True) for it in tables * 3]
        answers = set()
        while not answers or not replacements[-1].done():
            answers.update(row["n"] for row in graph.query(query))
    assert [it.exception() for it in replacements] == [None] * 6
    assert answers == {14 * size}
