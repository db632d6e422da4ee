"""Fetches a release's jars into the user's cache. Only a whole, verified jar gets its name."""

import hashlib
import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path
from queue import SimpleQueue

import platformdirs
from filelock import FileLock
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

from fst_neo4j.errors import ServerError
from fst_neo4j.managed.pause import LONGEST_WAIT, Pause
from fst_neo4j.managed.releases import Jar, locked_jars
from fst_neo4j.managed.repository import MIRROR_VARIABLE, Repository, asked_delay, is_lasting

_WORKERS = 8
_RETRY_DELAYS = (0.5, 2.0, None)
_CHUNK_BYTES = 1 << 16
_AGAIN = (
    f"run this again: what has arrived is kept. Or set {MIRROR_VARIABLE} to a Maven mirror, or "
    "NEO4J_URI to a Neo4j of your own."
)


def cache_folder() -> Path:
    return platformdirs.user_cache_path("fst-neo4j", appauthor=False)


def fetch_release(version: str) -> Path:
    """The folder that holds exactly this release's jars."""
    jars = locked_jars(version)
    # A changed lock gets a folder of its own, since all the jars in one are on the class path.
    digest = hashlib.sha256("".join(jar.sha256 for jar in jars).encode()).hexdigest()
    folder = cache_folder() / f"neo4j-{version}-{digest[:8]}"
    fetch(jars, folder, f"Neo4j Community {version}")
    return folder


def fetch(jars: Sequence[Jar], folder: Path, title: str) -> None:
    """Download those of the jars that `folder` lacks, or holds damaged."""
    if all(_is_intact(jar, folder) for jar in jars):
        return
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "download.lock"):
        for abandoned in folder.glob("*.part"):
            with suppress(OSError):
                abandoned.unlink()
        if missing := [jar for jar in jars if not _is_intact(jar, folder)]:
            _download_all(missing, folder, title)


def _is_intact(jar: Jar, folder: Path) -> bool:
    try:
        with (folder / jar.file_name).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == jar.sha256
    except FileNotFoundError:
        return False


def _download_all(jars: Sequence[Jar], folder: Path, title: str) -> None:
    repository = Repository(os.environ.get(MIRROR_VARIABLE))
    total = sum(jar.size for jar in jars)
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    console.print(f"Fetching {title} (GPL-3.0, {total / 1e6:.0f} MB) into {folder}")
    columns = (BarColumn(), DownloadColumn(), TimeRemainingColumn())
    shown = console.is_terminal or console.is_jupyter
    with Progress(*columns, console=console, transient=True, disable=not shown) as progress:
        task = progress.add_task("", total=total)
        _Downloads(repository, folder, lambda count: progress.advance(task, count)).run(jars)


class _Downloads:
    def __init__(
        self, repository: Repository, folder: Path, advance: Callable[[int], None]
    ) -> None:
        self._repository, self._folder, self._advance = repository, folder, advance
        self._cancelled, self._pause = threading.Event(), Pause()

    def run(self, jars: Sequence[Jar]) -> None:
        """Ends at the first failure."""
        waiting = sorted(jars, key=lambda jar: jar.size)
        outcomes: SimpleQueue[Exception | None] = SimpleQueue()

        def work() -> None:
            with suppress(IndexError):
                while not self._cancelled.is_set():
                    largest = waiting.pop()
                    try:
                        self._get(largest)
                        outcomes.put(None)
                    except Exception as error:
                        outcomes.put(error)

        # An executor would make Ctrl-C wait for every stalled connection.
        for _ in range(_WORKERS):
            threading.Thread(target=work, daemon=True).start()
        try:
            for _ in jars:
                if failure := outcomes.get():
                    raise failure
        finally:
            self._cancelled.set()

    def _get(self, jar: Jar) -> None:
        delays = iter(_RETRY_DELAYS)
        while self._pause.wait(self._cancelled):
            try:
                self._attempt(jar)
                return
            except (OSError, HTTPException) as error:
                failure = f"cannot download {jar.file_name} from {self._repository}: {error}"
                if (asked := asked_delay(error)) is not None:
                    if self._pause.extend(asked):
                        continue
                    raise ServerError(
                        f"{failure}. It asks for a wait of {asked:,.0f} s, and a download waits "
                        f"at most {LONGEST_WAIT} s in all",
                        hint=f"Wait, and {_AGAIN}",
                    ) from error
                if (delay := next(delays)) is None or is_lasting(error):
                    raise ServerError(
                        failure, hint=f"Check the network and the free disk space, and {_AGAIN}"
                    ) from error
                self._cancelled.wait(delay)

    def _attempt(self, jar: Jar) -> None:
        part = self._folder / f"{jar.file_name}.{threading.get_native_id()}.part"
        digest, received = hashlib.sha256(), 0
        try:
            with self._repository.open(jar.repository_path) as source, part.open("wb") as file:
                announced = source.headers.get("Content-Length")
                while received <= jar.size and (chunk := source.read(_CHUNK_BYTES)):
                    if self._cancelled.is_set():
                        return
                    file.write(chunk)
                    digest.update(chunk)
                    received += len(chunk)
                    self._advance(len(chunk))
            if received < jar.size and announced != str(received):
                raise ConnectionError(f"it broke off after {received} of {jar.size} bytes")
            if digest.hexdigest() != jar.sha256:
                raise ServerError(
                    f"{jar.file_name} from {self._repository} has the wrong SHA-256 checksum, "
                    "and was thrown away",
                    hint="A proxy or mirror may have changed it. Run this again, or set "
                    f"{MIRROR_VARIABLE} to another Maven mirror.",
                )
            part.replace(self._folder / jar.file_name)
        except BaseException:
            self._advance(-received)
            raise
        finally:
            part.unlink(missing_ok=True)
