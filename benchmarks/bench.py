"""What the parts that ask fixed questions share: a server, its datasets and the options."""

import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import neo4j

import fst_neo4j
from benchmarks.peers import Answer


@dataclass(frozen=True)
class Held:
    db: fst_neo4j.Database
    dataset: str
    load_seconds: float | None
    """None if an earlier run left the data there."""


@dataclass(frozen=True)
class Bench:
    server: dict[str, Any]
    driver: neo4j.Driver
    scratch: Path
    public_data: Path
    cases: list[str] | None
    timeout: float
    seconds: float
    """For each store and question."""
    keep: str | None
    """The start of the names of datasets that outlast the run."""
    is_thrown_away: bool

    def wants(self, case: str) -> bool:
        return self.cases is None or case in self.cases

    @contextmanager
    def holding(
        self, name: str, file: Callable[[], Path], package: str = "fst_neo4j"
    ) -> Iterator[Held]:
        """A dataset with the file's statements, which are loaded unless it has some."""
        dataset = f"{self.keep or f'benchmark-{uuid.uuid4().hex}'}_{name}"
        with import_module(package).connect(**self.server, dataset=dataset) as db:
            seconds = None
            if not list(db.query("SELECT * { ?s ?p ?o } LIMIT 1")):
                path = file()
                began = time.perf_counter()
                db.graph().load(path)
                seconds = time.perf_counter() - began
            try:
                yield Held(db, dataset, seconds)
            finally:
                if not (self.keep or self.is_thrown_away):
                    db.clear()

    def ask(self, db: fst_neo4j.Database, text: str) -> Answer:
        try:
            result = db.query(text, timeout=self.timeout)
            return [[row[name] for name in result.variables] for row in result]
        except Exception as error:
            # By name, since an earlier commit has a class of its own.
            if type(error).__name__ == fst_neo4j.QueryTimeout.__name__:
                raise TimeoutError from error
            raise

    def ask_cypher(self, text: str, **parameters: Any) -> Answer:
        """For a statement that collects its rows in one list."""
        try:
            with self.driver.session(default_access_mode=neo4j.READ_ACCESS) as session:
                [(rows,)] = session.run(neo4j.Query(text, timeout=self.timeout), parameters)
                return list(rows)
        except neo4j.exceptions.ClientError as error:
            if "TimedOut" in (error.code or ""):
                raise TimeoutError from error
            raise
