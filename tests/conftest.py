import os
import socket
import subprocess
import sys
import threading
import uuid
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import neo4j
import pytest

import fst_neo4j
from fst_neo4j.managed.configuration import HEAP, silent_settings
from fst_neo4j.managed.releases import NEWEST, PINNED
from fst_neo4j.managed.server import ManagedServer
from fst_neo4j.store import pages
from fst_neo4j.store.bolt import watchdog

ROOT = Path(__file__).parent.parent
# Java's optimizing compiler otherwise takes a third of the time of a server that lives for minutes.
LESS_INLINING = "-XX:MaxInlineLevel=6 -XX:FreqInlineSize=100 -XX:InlineSmallCode=1000"
TEST_SETTINGS = ("FST_NEO4J_TEST_", "FST_NEO4J_DATA", "FST_NEO4J_MAVEN_MIRROR")


def pytest_addoption(parser):
    parser.addoption("--newest", action="store_true", help=f"test on Neo4j {NEWEST}")
    parser.addoption("--routing", action="store_true", help="connect through neo4j://")
    parser.addoption("--no-server", action="store_true", help="start no Neo4j for the tests")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """A slow file that began last would leave the other workers idle."""
    items.sort(key=lambda item: not item.get_closest_marker("slow"))


@pytest.fixture(scope="session", autouse=True)
def away_from_the_users_data(tmp_path_factory):
    """Whatever a test does with no address, it does in a temporary home."""
    home = tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("NEO4J_", "FST_NEO4J_")) and not name.startswith(TEST_SETTINGS):
                patch.delenv(name)
        patch.setenv("FST_NEO4J_HOME", str(home))
        yield
        ManagedServer(home).stop()


@pytest.fixture(scope="session", autouse=True)
def quick_processes():
    """The tests start hundreds of Python processes, which mostly just import."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT / "tests" / "support" / "startup"), prepend=os.pathsep)
        # NumPy's idle threads spin while they wait for work.
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        yield


@pytest.fixture(scope="session")
def server(request):
    """The keyword arguments of `connect` for the Neo4j that the tests use."""
    if request.config.getoption("--no-server"):
        pytest.fail("this test needs Neo4j, and --no-server was given", pytrace=False)
    if shared := getattr(request.config, "workerinput", None):
        return shared["server"]
    return server_of(request.config)


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    """Parallel workers share one server, which belongs to the process that started them."""
    if not node.config.getoption("--no-server"):
        node.workerinput["server"] = server_of(node.config)


@cache
def server_of(config):
    version = NEWEST if config.getoption("--newest") else PINNED
    stack = ExitStack()
    config.add_cleanup(stack.close)
    if uri := os.environ.get("FST_NEO4J_TEST_URI"):
        password = os.environ.get("FST_NEO4J_TEST_PASSWORD")
        username = os.environ.get("FST_NEO4J_TEST_USERNAME", "neo4j")
        auth = (username, password) if password else None
    elif docker_runs():
        container = stack.enter_context(neo4j_container(version))
        uri, auth = container.get_connection_url(), (container.username, container.password)
    else:
        managed = ManagedServer(stack.enter_context(TemporaryDirectory()), version)
        stack.callback(managed.stop)
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("JAVA_TOOL_OPTIONS", os.environ.get("JAVA_TOOL_OPTIONS", LESS_INLINING))
            uri, auth = managed.start().uri, managed.auth()
    add_ballast(uri, auth)
    if config.getoption("--routing"):
        uri = uri.replace("bolt", "neo4j", 1) if uri.startswith("bolt") else uri
    return {"uri": uri, "auth": auth}


def add_ballast(uri, auth):
    """Neo4j plans by the size of the whole database, and plans anew whenever that is multiplied.

    This keeps its plans from depending on what the other workers happen to have stored.
    """
    rows = "".join(f"s{n},ballast,o{n}\n" for n in range(5000))
    with fst_neo4j.connect(uri=uri, auth=auth, dataset="test-ballast") as database:
        database.load(f"subject,predicate,object\n{rows}".encode(), format="csv")


@pytest.fixture(scope="module")
def short_lived_java():
    """For tests with servers of their own, which end before Java's optimizing would pay."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        yield


def docker_runs():
    import docker

    try:
        with closing(docker.from_env(timeout=5)) as client:
            return client.info()["OSType"] == "linux"
    except (docker.errors.DockerException, OSError):
        return False


def neo4j_container(version):
    from testcontainers.community.neo4j import Neo4jContainer

    container = Neo4jContainer(f"neo4j:{version}", username="neo4j", password=uuid.uuid4().hex)
    for name, value in (silent_settings(version) | {HEAP: "2g"}).items():
        container.with_env("NEO4J_" + name.replace("_", "__").replace(".", "_"), value)
    return container


@pytest.fixture(scope="session")
def server_env(server):
    """The environment variables that lead a new process to the test server."""
    username, password = server["auth"] or ("", "")
    return {"NEO4J_URI": server["uri"], "NEO4J_USERNAME": username, "NEO4J_PASSWORD": password}


@pytest.fixture(scope="session")
def open_dataset(server):
    """Connects to a dataset of the given name, or to a new one."""
    return lambda name=None: fst_neo4j.connect(**server, dataset=name or f"test-{uuid.uuid4().hex}")


@pytest.fixture
def db(open_dataset):
    """An empty dataset."""
    with open_dataset() as database:
        yield database
        database.clear()


@pytest.fixture
def cli(server_env, db, tmp_path):
    """Runs `fst-neo4j` in `tmp_path`, on the dataset of `db`, and gives the finished process.

    It must end with `status` (None allows any), and never with a traceback.
    """

    def run(command, *arguments, status=0, input=None, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "fst_neo4j", command, "--dataset", db._dataset.name]
            + [str(argument) for argument in arguments],
            input=input or "",
            env=os.environ | server_env | (env or {}),
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert status in (None, done.returncode), f"status {done.returncode}: {done.stderr}"
        return done

    return run


@pytest.fixture(scope="session")
def cypher(server):
    """Runs Cypher beside the product, and gives the rows as dictionaries."""
    quiet = {"notifications_min_severity": "OFF", "telemetry_disabled": True}
    with neo4j.GraphDatabase.driver(**server, **quiet) as driver:
        yield lambda text, parameters=None: [
            dict(record) for record in driver.execute_query(text, parameters).records
        ]


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data sets, which are not part of this repository."""
    folder = Path(os.environ.get("FST_NEO4J_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("set FST_NEO4J_DATA to the folder of public data sets")
    return folder


@pytest.fixture(scope="session")
def people_csv():
    """Table 1 of paper 1."""
    return ROOT / "examples" / "people.csv"


@pytest.fixture
def sent(monkeypatch):
    """The text and parameters of each statement that the driver is given from now on.

    The watchdog's are left out: it sends them only when the machine happens to be slow.
    """
    statements = []

    def record(runner):
        run = runner.run

        def recording(self, query, parameters=None, **options):
            if threading.current_thread().name != watchdog.THREAD_NAME:
                statements.append((getattr(query, "text", query), parameters))
            return run(self, query, parameters, **options)

        monkeypatch.setattr(runner, "run", recording)

    record(neo4j.Session)
    record(neo4j.Transaction)
    return statements


@pytest.fixture(scope="module")
def shared_db(open_dataset):
    """A dataset for all the tests of one file."""
    with open_dataset() as database:
        yield database
        database.clear()


@pytest.fixture
def small_pages(monkeypatch):
    """Even a tiny graph is then worked on in several pages."""
    monkeypatch.setattr(pages, "VERTICES_PER_PAGE", 5)


@pytest.fixture
def dead_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]
