import os
import subprocess
import sys
import uuid
from pathlib import Path

import neo4j
import pytest

import fst_neo4j

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def server():
    """The keyword arguments of `connect` for the Neo4j that the tests use."""
    return {"uri": os.environ["FST_NEO4J_TEST_URI"], "auth": None}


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
def cli(server, db, tmp_path):
    """Runs `fst-neo4j` in `tmp_path`, on the dataset of `db`, and gives the finished process.

    It must end with `status` (None allows any), and never with a traceback.
    """

    def run(command, *arguments, status=0, input=None, env=None):
        done = subprocess.run(
            [sys.executable, "-m", "fst_neo4j", command, "--dataset", db._dataset.name]
            + [str(argument) for argument in arguments],
            input=input or "",
            env=os.environ | {"NEO4J_URI": server["uri"]} | (env or {}),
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
    with neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver:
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
