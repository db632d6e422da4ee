"""Writers that race on one dataset end with exactly their union."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.support.store import degrees, entry, ex, staged_graphs

WRITER = """
import json, sys
import fst_neo4j
from fst_neo4j.store.write import ingest

server, dataset, number, rows, file = json.loads(sys.stdin.readline())
if number % 2:
    ingest.IN_PLACE_LIMIT = ingest.BATCH_SIZE = 10
with fst_neo4j.connect(**server, dataset=dataset) as db:
    print("ready", flush=True)
    sys.stdin.readline()
    db.graph().add(*rows[0])
    db.graph().load(file)
    db.graph().add(*rows[-1])
"""


def rows_of(number):
    """Half are also the next writer's, who has another degree and the opposite order."""
    span = range(number * 10, number * 10 + 20)[:: 1 if number % 2 else -1]
    shared = [(f"v{i % 7}", f"p{i % 3}", f"w{i}", (number + 1) / 10) for i in span]
    return [("v0", "first", "v1", (number + 1) / 10), *shared, ("v0", f"own{number}", "v1", 1.0)]


def test_eight_processes_end_with_exactly_their_union(db, server, cypher, tmp_path):
    expected, writers = {}, []
    for number in range(8):
        rows, file = rows_of(number), tmp_path / f"{number}.csv"
        for *triple, degree in rows:
            key = tuple(map(ex, triple))
            expected[key] = max(degree, expected.get(key, 0))
        lines = [("subject", "predicate", "object", "degree"), *rows[1:-1]]
        file.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        writers.append(writer := subprocess.Popen([sys.executable, "-c", WRITER], **pipes))
        task = [server, db._dataset.name, number, rows, str(file)]
        print(json.dumps(task), file=writer.stdin, flush=True)
    assert [writer.stdout.readline() for writer in writers] == ["ready\n"] * 8
    for writer in writers:
        writer.stdin.close()
        writer.stdout.close()
    assert [writer.wait(180) for writer in writers] == [0] * 8

    stored = sorted((it[:3], it.degree) for it in db.graph().statements())
    assert stored == sorted(expected.items())
    ends = {end for s, _, o in expected for end in (s, o)}
    assert sorted(it.term for it in db.graph().vertices()) == sorted(ends)
    assert set(entry(db.graph()).predicates) == {p for _, p, _ in expected}
    assert staged_graphs(cypher, db) == []


def test_threads_may_share_a_connection(db):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda i: db.graph().add("a", f"p{i % 4}", "b", i / 100), range(16)))
    assert degrees(db.graph()) == [0.12, 0.13, 0.14, 0.15]


def test_writers_and_a_clear_take_turns(db):
    def step(i):
        return db.clear() if i % 3 == 1 else db.graph().add("a", "p", "b")

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(step, range(18)))
    db.graph().add("a", "p", "b")
    assert (len(db.graph()), len(list(db.graph().vertices()))) == (1, 2)
