"""The stores that are measured, behind one interface."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from benchmarks.questions import Question
from benchmarks.workloads import Workload

Answer = list[Sequence[Any]]


class Loaded(NamedTuple):
    seconds: float
    """From a file on disk to a store that is ready, indexes included."""
    stored_bytes: int | None = None
    peak_python_bytes: int | None = None


class Store(Protocol):
    """Holds one workload at a time."""

    name: str

    def load(self, workload: Workload, folder: Path) -> Loaded: ...

    def texts(self, question: Question) -> list[str]:
        """The ways to ask it; none if this store is no peer for it."""

    def answer(self, text: str, question: Question) -> Answer:
        """From the text to Python values."""

    def unload(self) -> None: ...


def bytes_in(folder: Path) -> int:
    """What the files take on disk: some stores make large files with holes."""
    sizes = (path.stat() for path in folder.rglob("*") if path.is_file())
    return sum(min(it.st_size, getattr(it, "st_blocks", it.st_size) * 512) for it in sizes)
