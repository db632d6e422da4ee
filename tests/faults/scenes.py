"""A dataset, a client that is stopped while it changes it, and what may be left afterwards."""

import json
import subprocess
import sys
from pathlib import Path

from tests.faults import dying_client


def rows(prefix, predicate):
    return {(f"{prefix}{row}", predicate) for row in range(60)}


BEFORE = rows("s", "p") | {("s0", "r")}
OTHER = rows("t", "p")
AFTER = {
    "load": BEFORE | OTHER,
    "rename": rows("s", "q") | {("s0", "r")},
    "extend": BEFORE | rows("s", "q"),
    "move": OTHER,
    "union": BEFORE | OTHER,
    "delete": {("s0", "r")},
}


def table(statements, degree=1):
    lines = (f"{subject},{verb},o,POINT(1 2),{degree}\n" for subject, verb in sorted(statements))
    return ("subject,predicate,object,place,degree\n" + "".join(lines)).encode()


def content(graph):
    found = [tuple(term.rpartition("/")[2] for term in it[:2]) for it in graph.statements()]
    assert len(found) == len(set(found))
    return set(found)


def prepare(db):
    db.graph("g").load(table(BEFORE))
    db.graph("h").load(table(OTHER))


def start_client(db, server, folder, signal_name, work, size, step, occurrence):
    file = Path(folder) / "other.csv"
    if not file.exists():
        file.write_bytes(table(OTHER, 0.9))  # A new degree, so that the catalog is saved too.
    client = subprocess.Popen(
        [sys.executable, dying_client.__file__],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    what = {"work": work, "file": str(file), "large": size == "large", "replace": False}
    when = {"signal_name": signal_name, "step": step, "occurrence": occurrence}
    with client.stdin:
        json.dump({"server": server, "dataset": db._dataset.name} | what | when, client.stdin)
    return client


def assert_needs_no_repair(db, expected):
    """The graph is as expected, and the next write removes whatever was left behind."""

    def ask(text, **parameters):
        return db._dataset.reader().run(text, {"name": db._dataset.name} | parameters)[0][0]

    graph, marked = db.graph("g"), "MATCH (it:FstStaged {dataset: $name}) RETURN collect(it.graph)"
    assert (content(graph), content(db.graph("h"))) == (expected, OTHER)
    assert db.check() == []
    leftovers = ask(marked)
    graph.add("next", "p", "o")
    assert content(graph) == expected | {("next", "p")}
    assert ask(marked) == []
    vertices = "MATCH (it:FstVertex) WHERE it.graph IN $ids AND it.key IS NOT NULL RETURN count(it)"
    assert ask(vertices, ids=leftovers) == 0
