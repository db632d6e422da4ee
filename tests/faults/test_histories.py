"""Concurrent reads and writes against a model, in the manner of Jepsen's bank test.

Every write moves money between all the accounts, and counts itself. So the count tells which
balances a read must have seen, and the clock which counts it may have.
"""

import csv
import io
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import neo4j
import pyoxigraph
import pytest

from fst_neo4j import QueryTimeout, ServerError, spool
from fst_neo4j.deadlines import NO_DEADLINE
from fst_neo4j.store import reading
from fst_neo4j.store.bolt.connection import Transaction
from fst_neo4j.store.signals import holds
from tests.support.long_run import IS_LONG_RUN
from tests.support.store import ex, put, said

GAINS = {f"a{n}": n for n in range(-10, 11)}
BANK = "GRAPH <urn:fst:graph:bank>"
TRANSFER = """
WITH <urn:fst:graph:bank>
DELETE { ?a ex:balance ?old } INSERT { ?a ex:balance ?new }
WHERE { ?a ex:balance ?old ; ex:gain ?gain BIND (?old + ?gain AS ?new) }"""
COUNT = """DELETE { ex:writes ex:balance ?n } INSERT { ex:writes ex:balance ?m }
WHERE { ex:writes ex:balance ?n BIND (?n + 1 AS ?m) }"""
ALL = f"{{ {BANK} {{ ?a ex:balance ?b }} }} UNION {{ ?a ex:balance ?b }}"


def model(writes):
    balances = [(name, 500 + gain * writes) for name, gain in GAINS.items()]
    return sorted([*balances, ("writes", writes)])


def pairs(found):
    return sorted((str(name).rpartition("/")[2], int(str(value))) for name, value in found)


def with_count(balances):
    """One graph alone does not hold the count, but its balances imply it."""
    return sorted([*balances, ("writes", dict(balances).get("a1", 0) - 500)])


def query(db):
    return pairs((it["a"], it["b"]) for it in db.query(f"SELECT ?a ?b {{ {ALL} }}"))


def client_step(db):
    text = f"SELECT ?a ?b {{ {ALL} FILTER (MD5(STR(?b)) != '') }}"
    return pairs((it["a"], it["b"]) for it in db.query(text))


def construct(db):
    found = db.query(f"CONSTRUCT {{ ?a ex:balance ?b }} {{ {ALL} }}")
    return pairs((it.subject, it.object.lexical) for it in found)


def statements(db):
    found = (it for it in db.graph("bank").statements() if it.predicate == ex("balance"))
    return with_count(pairs((it.subject, it.object.lexical) for it in found))


def backup(db):
    db.export(file := io.BytesIO(), format="trig")
    quads = pyoxigraph.parse(file.getvalue(), pyoxigraph.RdfFormat.TRIG)
    return pairs((s.value, o.value) for s, p, o, _ in quads if p.value == ex("balance"))


def table(db):
    db.graph("bank").export(file := io.StringIO(), format="csv")
    rows = [
        it for it in csv.DictReader(io.StringIO(file.getvalue())) if "balance" in it["predicate"]
    ]
    return with_count(pairs((it["subject"].rpartition(":")[2], it["object"]) for it in rows))


def by_one_request(db):
    db.update(f"{TRANSFER} ; {COUNT}")


def by_a_transaction(db):
    with db.transaction():
        db.update(COUNT)
        db.update(TRANSFER)


def by_replacing(db):
    with db.transaction():
        fill(db, dict(query(db))["writes"] + 1)


def fill(db, writes):
    rows = [f"{name},balance,{it}\n" for name, it in model(writes)]
    gains = [f"{name},gain,{it}\n" for name, it in GAINS.items()]
    for name, lines in (("bank", rows[:-1] + gains), (None, rows[-1:])):
        data = "subject,predicate,object\n" + "".join(lines)
        db.graph(name).load(data.encode(), format="csv", replace=True)


@pytest.fixture
def bank(db):
    fill(db, 0)
    return db


@pytest.fixture
def feed(bank, open_dataset):
    """Writes from other connections during a block. Gives the writes begun and done so far."""

    @contextmanager
    def feeding(*writers):
        begun, done, stop = [], [], threading.Event()

        def keep_writing(write):
            with open_dataset(bank._dataset.name) as db:
                while not stop.is_set():
                    begun.append(write)
                    write(db)
                    done.append(write)

        with ThreadPoolExecutor(len(writers)) as pool:
            running = [pool.submit(keep_writing, it) for it in writers]
            try:
                yield begun, done
            finally:
                stop.set()
        assert [it.exception() for it in running] == [None] * len(writers)
        assert query(bank) == model(len(done))

    return feeding


@pytest.mark.slow
def test_every_read_is_one_state_and_no_older_than_itself(bank, open_dataset, feed):
    readers = [query, client_step, construct, statements, backup, table]
    states, give_up = 15 if IS_LONG_RUN else 8, time.monotonic() + 120

    def keep_reading(read):
        seen = set()
        with open_dataset(bank._dataset.name) as db:
            while len(seen) < states and time.monotonic() < give_up:
                earliest, found, latest = len(done), read(db), len(begun)
                writes = dict(found).get("writes", -1)
                assert found == model(writes), read.__name__
                assert earliest <= writes <= latest, read.__name__
                seen.add(writes)
        return len(seen)

    with (
        feed(by_one_request, by_a_transaction, by_replacing) as (begun, done),
        ThreadPoolExecutor(len(readers)) as pool,
    ):
        assert min(pool.map(keep_reading, readers)) > 1


@pytest.fixture
def slow_reads(monkeypatch):
    """This thread reads page by page, and so slowly that a feed always gets in between."""
    reader, stream = threading.current_thread(), Transaction.stream

    def dawdling(self, text, parameters):
        if threading.current_thread() is reader:
            time.sleep(0.1)
        return stream(self, text, parameters)

    monkeypatch.setattr(reading, "_VERTICES_PER_PAGE", 8)
    monkeypatch.setattr(Transaction, "stream", dawdling)


@pytest.fixture
def only_reading(monkeypatch):
    """Neo4j refuses this thread's writes, as it does those of a user who may only read."""
    reader, open_session = threading.current_thread(), neo4j.Driver.session

    def session(self, **options):
        if threading.current_thread() is reader:
            options["default_access_mode"] = neo4j.READ_ACCESS
        return open_session(self, **options)

    @contextmanager
    def refusing():
        with monkeypatch.context() as patch:
            patch.setattr(neo4j.Driver, "session", session)
            yield

    return refusing


@pytest.mark.parametrize("read", [statements, backup])
def test_a_long_read_finishes_beside_a_feed_and_needs_no_right_to_write(
    bank, feed, slow_reads, only_reading, read
):
    with feed(by_one_request) as (_, done), only_reading():
        with pytest.raises(ServerError, match="AccessMode"):
            bank.graph().add("a", "p", "b")
        while not done:
            time.sleep(0.01)
        found = read(bank)
        assert found == model(dict(found)["writes"])


def test_a_reader_holds_up_only_its_graphs_and_only_for_the_stated_time(bank, monkeypatch):
    connection, ids = bank._dataset.connection, [bank._dataset.catalog().graph(None).id]
    monkeypatch.setattr(holds, "_MOST_NOTICE_SECONDS", 0.1)
    monkeypatch.setenv(holds.HOLD_SETTING, "4")
    with connection.working(bank._dataset.name, "a long read", NO_DEADLINE, writes=False):
        hold = holds.hold_writers(connection, ids, NO_DEADLINE)
    with closing(hold):
        with pytest.raises(QueryTimeout, match="while it waited for a long read by process"):
            bank.update(COUNT, timeout=3)
        bank.update(COUNT)
    monkeypatch.setenv(holds.HOLD_SETTING, "3600")
    with connection.working(bank._dataset.name, "a long read", NO_DEADLINE, writes=False):
        hold = holds.hold_writers(connection, ids, NO_DEADLINE)
    with closing(hold):
        bank.update(TRANSFER, timeout=60)
    assert query(bank) == model(1)


@pytest.mark.parametrize("in_memory", [0, 1000], ids=["on disk", "in memory"])
def test_a_program_may_write_inside_a_loop_over_an_answer(db, monkeypatch, in_memory):
    monkeypatch.setattr(spool, "ROWS_IN_MEMORY", in_memory)
    monkeypatch.setattr(reading, "_VERTICES_PER_PAGE", 4)
    graph, names = db.graph(), {ex(f"s{n}") for n in range(12)}
    loops = [
        lambda: (it.subject for it in graph.statements()),
        lambda: (it.term for it in graph.vertices() if it.term != ex("o")),
        lambda: (it["s"] for it in graph.query("SELECT ?s { ?s ex:p ?o }")),
    ]
    for loop in loops:
        graph.drop()
        put(graph, *(said(it, "p", "o") for it in names))
        seen = []
        for name in loop():
            seen.append(name)
            graph.drop()
            graph.add("zz", "p", "o")
        assert sorted(seen) == sorted(names)
