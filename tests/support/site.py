"""Fixtures that run `fst-neo4j serve`."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest

TOKEN = "a-token-for-tests"


@dataclass
class Site:
    url: str
    db: object
    token: str
    reader: httpx.Client
    writer: httpx.Client
    log: Path
    pid: int

    def values(self, query, **parameters):
        """The lexical forms of a SELECT's rows."""
        response = self.reader.post("sparql", data={"query": query, **parameters})
        answer = response.raise_for_status().json()
        return [
            tuple(row.get(name, {}).get("value") for name in answer["head"]["vars"])
            for row in answer["results"]["bindings"]
        ]


@pytest.fixture(scope="session", autouse=True)
def no_proxy():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1", prepend=",")
        yield


@pytest.fixture(scope="session")
def serving(server_env, open_dataset, tmp_path_factory):
    """Runs `fst-neo4j serve` on a new dataset."""

    @contextmanager
    def serve(*options, **env):
        log = tmp_path_factory.mktemp("serve") / "log"
        with ExitStack() as stack:
            db = stack.enter_context(open_dataset())
            stack.callback(db.clear)
            command = ["serve", "--port", "0", "--dataset", db._dataset.name, *options]
            process = subprocess.Popen(
                [sys.executable, "-m", "fst_neo4j", *command],
                env=os.environ | server_env | {"FST_NEO4J_TOKEN": TOKEN} | env,
                stderr=stack.enter_context(log.open("w")),
            )
            stack.enter_context(process)
            stack.callback(process.terminate)
            while not (found := re.search(r"(http://\S+/)\n", log.read_text())):
                with pytest.raises(subprocess.TimeoutExpired):
                    process.wait(0.1)
            reader, writer = (
                stack.enter_context(httpx.Client(base_url=found[1], headers=headers, timeout=120))
                for headers in ({}, {"Authorization": f"Bearer {TOKEN}"})
            )
            yield Site(found[1], db, TOKEN, reader, writer, log, process.pid)
        assert "Traceback" not in log.read_text(), log.read_text()

    return serve


@pytest.fixture(scope="session")
def shared_site(serving):
    with serving("--max-body", "2", "--timeout", "120") as site:
        yield site


@pytest.fixture
def site(shared_site):
    """A server on an empty dataset."""
    yield shared_site
    shared_site.db.clear()
