"""Oxigraph on disk, in this process."""

import time
from pathlib import Path

import pyoxigraph as ox

from benchmarks.peers import Answer, Loaded, bytes_in, rdf
from benchmarks.questions import Question
from benchmarks.workloads import Workload


class Oxigraph:
    name = "oxigraph"

    def __init__(self) -> None:
        self._store: ox.Store | None = None

    def load(self, workload: Workload, folder: Path) -> Loaded:
        file = rdf.ntriples_file(workload, folder)
        began = time.perf_counter()
        self._store = ox.Store(folder / "oxigraph")
        self._store.bulk_load(path=file, format=ox.RdfFormat.N_TRIPLES)
        seconds = time.perf_counter() - began
        # Compaction helps its queries, and is not charged to its load.
        self._store.optimize()
        return Loaded(seconds, bytes_in(folder / "oxigraph"))

    def texts(self, question: Question) -> list[str]:
        return question.oxigraph

    def answer(self, text: str, question: Question) -> Answer:
        assert self._store is not None
        solutions = self._store.query(rdf.PROLOGUE + text)
        assert isinstance(solutions, ox.QuerySolutions)
        return [[_value(term) for term in solution] for solution in solutions]

    def unload(self) -> None:
        self._store = None


def _value(term: ox.NamedNode | ox.Literal) -> str | float:
    if isinstance(term, ox.Literal):
        return rdf.python_value(term.value, term.datatype.value)
    return term.value
