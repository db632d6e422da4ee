"""Runs the examples of the README and the manual, page by page, as a reader would."""

import os
import re
import shutil
import signal
import subprocess
import sysconfig
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from filelock import FileLock

import fst_neo4j
from fst_neo4j.managed.server import ManagedServer
from tests.conftest import ROOT
from tests.support.manual import Block, blocks, each_page

pytestmark = pytest.mark.slow

DATASET = re.compile(r"""(?:--dataset[ =]["']?|dataset=["'])([\w-]+)""")
# Examples under these names would look like code, and never run.
OTHER_SPELLINGS = {"bash", "shell", "console", "py", "pycon", "python3"}


@each_page
def test_examples_run(page, reader):
    examples = blocks(page.read_text(encoding="utf-8"))
    assert not {block.language for block in examples} & OTHER_SPELLINGS, "write sh or python"
    reader.borrow({"default", *(name for it in examples for name in DATASET.findall(it.code))})
    for block in examples:
        if run := {"python": reader.python, "sh": reader.sh, "sparql": reader.sparql}.get(
            block.language
        ):
            try:
                run(block)
            except Exception as error:
                error.add_note(f"in the example at {page.name}, line {block.line}:\n{block.code}")
                raise


def test_a_failing_command_fails_its_example(reader):
    with pytest.raises(AssertionError, match="nothing-here"):
        reader.sh(Block("sh", "cat nothing-here | sort\necho done", 1))


@pytest.fixture
def reader(server, server_env, tmp_path, monkeypatch):
    folder = tmp_path / "work"
    shutil.copytree(ROOT / "examples", folder / "examples")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    for name, value in (server_env | {"FST_NEO4J_HOME": str(tmp_path / "home")}).items():
        monkeypatch.setenv(name, value)
    with ExitStack() as cleanup:
        cleanup.callback(ManagedServer(tmp_path / "home").stop)
        yield Reader(server, tmp_path, cleanup)


class Reader:
    """Python's names, and the shell's exported variables, last from block to block."""

    def __init__(self, server, scratch, cleanup):
        self.server, self.scratch, self.cleanup = server, scratch, cleanup
        self.names = {"__name__": "__main__"}

    def borrow(self, datasets):
        """Examples use fixed dataset names, so test runs that share a server take turns."""
        port = urlsplit(self.server["uri"]).port
        lock = FileLock(Path(tempfile.gettempdir()) / f"fst-neo4j-docs-{port}.lock")
        self.cleanup.enter_context(lock)
        for name in datasets:
            database = self.cleanup.enter_context(fst_neo4j.connect(**self.server, dataset=name))
            if any(len(graph) for graph in database.graphs()):
                pytest.fail(f"the test server's dataset {name!r} holds data that is not ours")
            self.cleanup.callback(database.clear)
        self.cleanup.callback(self.close_connections)

    def close_connections(self):
        for value in self.names.values():
            if isinstance(value, fst_neo4j.Database):
                value.close()

    def python(self, block):
        exec(compile("\n" * (block.line - 1) + block.code, "<example>", "exec"), self.names)

    def sh(self, block):
        script = f'[ ! -f "$0" ] || . "$0"\n{block.code}\nexport -p > "$0"'
        # Output goes to a file, since a command left in the background would hold a pipe open.
        with tempfile.TemporaryFile() as output:
            shell = subprocess.Popen(
                ["bash", "-e", "-o", "pipefail", "-c", script, self.scratch / "exports"],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
            self.cleanup.callback(end_group, shell.pid)
            status = shell.wait(timeout=300)
            output.seek(0)
            assert status == 0, output.read().decode(errors="replace")

    def sparql(self, block):
        with fst_neo4j.connect(**self.server) as database:
            try:
                database.explain(block.code)
            except fst_neo4j.QueryError:
                # It parsed, but needs parameters or graphs that the page has not set up.
                return


def end_group(leader):
    with suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGTERM)
