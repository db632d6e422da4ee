"""What someone's own Neo4j may do: keep a default timeout, share little memory, be restored."""

import io
import shutil
import time

import neo4j
import pytest

import fst_neo4j
from fst_neo4j import LimitError, ServerError
from fst_neo4j.managed.server import ManagedServer
from fst_neo4j.store.write import ingest
from fst_neo4j.web.refusals import status_of
from tests.faults.scenes import BEFORE, content, prepare, table
from tests.support.long_run import only_in_a_long_run

pytestmark = [pytest.mark.slow, only_in_a_long_run]

SETTINGS = "db.transaction.timeout=2s\ndbms.memory.transaction.total.max=64m\n"
HOARD = "UNWIND range(1, 2000) AS n CREATE (:Hoard {text: $text + n})"


@pytest.fixture(scope="module")
def managed(tmp_path_factory, short_lived_java):
    home = tmp_path_factory.mktemp("strict")
    (home / "settings.conf").write_text(SETTINGS)
    server = ManagedServer(home)
    yield server
    server.stop()


@pytest.fixture
def own(managed, request):
    with fst_neo4j.connect(
        managed.start().uri, auth=managed.auth(), dataset=request.node.name
    ) as db:
        yield db


def test_the_servers_default_timeout_does_not_apply(own):
    with own.transaction():
        own.graph().add("a", "p", "b")
        time.sleep(3)
        own.graph().add("c", "p", "d")
    assert len(own.graph()) == 2


def test_memory_that_others_hold_is_a_passing_failure(own, managed):
    long = table(("x" * 900 + str(n), "p") for n in range(4_000))
    own.graph().add("a", "p", "b")
    with (
        neo4j.GraphDatabase.driver(managed.start().uri, auth=managed.auth()) as driver,
        driver.session() as session,
        session.begin_transaction(timeout=0) as hoarder,
    ):
        used = "SHOW TRANSACTIONS YIELD estimatedUsedHeapMemory AS it RETURN max(it)"
        while driver.execute_query(used).records[0][0] < 52 * 2**20:
            hoarder.run(HOARD, text="y" * 1000).consume()
        with pytest.raises(ServerError, match="transactions share is used up") as caught:
            own.load(long, format="csv")
        hoarder.rollback()
    assert not isinstance(caught.value, LimitError)
    assert status_of(caught.value) == 503
    assert own.load(long, format="csv").statements == 4_000


def test_an_append_that_does_not_fit_is_added_to_a_copy(own, monkeypatch, caplog):
    monkeypatch.setattr(ingest, "SURE_TO_FIT", 1_000)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 1_000)
    prepare(own)
    added = {("x" * 900 + str(n), "p") for n in range(12_000)}
    assert own.graph("g").load(io.BytesIO(table(added)), format="csv").statements == len(added)
    assert "lacks the memory" in caplog.text
    assert content(own.graph("g")) == BEFORE | added


def test_connections_outlive_a_restore(managed, tmp_path):
    uri, options = managed.start().uri, {"auth": managed.auth(), "dataset": "restored"}
    with (
        fst_neo4j.connect(uri, **options) as direct,
        fst_neo4j.connect(uri.replace("bolt", "neo4j", 1), **options) as routed,
    ):
        prepare(direct)
        # Nothing is being written, so this is what a crash would leave.
        shutil.copytree(managed.home.data, tmp_path / "backup")
        for number, db in enumerate([direct, routed] * 20):
            db.graph("g").add(f"lost{number}", "p", "o")
        managed.stop()
        shutil.rmtree(managed.home.data)
        shutil.move(tmp_path / "backup", managed.home.data)
        managed.start()
        for db in (routed, direct):
            assert not db.query("ASK FROM g { ex:lost0 ?p ?o }", timeout=20)
            db.graph("g").add("after", "p", "o")
            assert content(db.graph("g")) == BEFORE | {("after", "p")}
