"""fst-neo4j, through its public interface."""

import csv
import multiprocessing
import threading
import time
import uuid
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

import neo4j
import psutil

from benchmarks.data import Row
from benchmarks.peers import Answer, Loaded
from benchmarks.questions import Question
from benchmarks.workloads import Workload


class Ours:
    def __init__(
        self, server: dict[str, Any], driver: neo4j.Driver, package: str = "fst_neo4j"
    ) -> None:
        """`package` may name a copy of another release."""
        self.name, self._package = package.replace("_", "-"), package
        self._where = {**server, "dataset": f"benchmark-{uuid.uuid4().hex}"}
        self._driver = driver
        self._db = import_module(package).connect(**self._where)
        self._predicates: set[str] = set()
        self._earlier_indexes = self._index_names()

    def load(self, workload: Workload, folder: Path) -> Loaded:
        self._predicates = {row.predicate for row in workload.rows()}
        file = table_file(workload, folder)
        # In a process of its own, so that the memory measured is the load's alone.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            return process.submit(_measured_load, self._package, self._where, file).result()

    def texts(self, question: Question) -> list[str]:
        return [question.ours]

    def answer(self, text: str, question: Question) -> Answer:
        result = self._db.graph().query(text)
        names = [name for name in result.variables if name != "_degree"]
        return [[*[row[name] for name in names], row.degree] for row in result]

    def unload(self) -> None:
        self._db.clear()
        # Otherwise the next run would find its indexes made.
        for name in self._index_names() - self._earlier_indexes:
            if name.partition("_ex__")[2] in self._predicates:
                self._driver.execute_query(f"DROP INDEX `{name}` IF EXISTS")

    def close(self) -> None:
        self._db.close()

    def _index_names(self) -> set[str]:
        listing = "SHOW INDEXES YIELD name WHERE name STARTS WITH 'fst_' RETURN name"
        return {name for (name,) in self._driver.execute_query(listing).records}


def table_file(workload: Workload, folder: Path) -> Path:
    path = folder / "statements.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(Row._fields)
        for row in workload.rows():
            table.writerow([*row[:6], *(it and it.isoformat() for it in (row.start, row.end))])
    return path


def _measured_load(package: str, where: dict[str, Any], file: Path) -> Loaded:
    process, done, sizes = psutil.Process(), threading.Event(), [0]

    def watch() -> None:
        while not done.wait(0.1):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    with import_module(package).connect(**where) as db:
        began = time.perf_counter()
        db.graph().load(file)
        seconds = time.perf_counter() - began
    done.set()
    return Loaded(seconds, peak_python_bytes=max(sizes))
