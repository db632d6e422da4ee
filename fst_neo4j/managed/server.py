"""One home's server. Any number of processes may start and stop it at once."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from fst_neo4j.errors import ServerError
from fst_neo4j.managed import processes
from fst_neo4j.managed.home import USERNAME, Home, State
from fst_neo4j.managed.releases import PINNED


class ManagedServer:
    def __init__(self, home: str | os.PathLike[str] | None = None, version: str = PINNED) -> None:
        self.home = Home(home)
        self._version = version

    def running(self) -> State | None:
        """The state of a server that has finished starting."""
        state = self.home.state()
        return state if state and state.pid and processes.serves(state.pid, self.home) else None

    def start(self) -> State:
        """Start the server unless it runs, and return once it answers."""
        with self._reporting():
            if state := self._usable():
                self.home.mark_used()
                return state
            from fst_neo4j.managed.launch import launch

            self.home.create()
            with self._turn():
                return self._usable() or launch(self.home, self._version)

    def stop(self, unless: Callable[[], bool] = lambda: False) -> bool:
        """Return once the server has ended, and say whether there was one to stop."""
        if not self.home.neo4j.is_dir():
            return self._end()
        with self._reporting(), self._turn():
            if unless():
                return False
            if state := self.home.state():
                # Clients now wait for their turn. A full disk must not prevent the stop, though.
                with suppress(OSError):
                    self.home.save(replace(state, pid=None))
            return self._end()

    def stop_if_broken(self) -> None:
        """Another client may have seen the same failure, and started the server anew already."""
        from fst_neo4j.managed.launch import answers

        self.stop(unless=lambda: (state := self.running()) is None or answers(self.home, state))

    def auth(self) -> tuple[str, str]:
        return USERNAME, self.home.password() or ""

    def _usable(self) -> State | None:
        return self.running() if self.home.password() else None

    def _end(self) -> bool:
        if pid := processes.find(self.home):
            processes.end(pid, self.home)
        return pid is not None

    @contextmanager
    def _turn(self) -> Iterator[None]:
        from filelock import FileLock

        with FileLock(self.home.lock_file):
            yield

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise ServerError(
                f"cannot manage the Neo4j in {self.home.path}: {error}",
                hint="Check the permissions and the free disk space, or set FST_NEO4J_HOME to "
                "another folder.",
            ) from error
