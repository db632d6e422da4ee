"""The threads that wait for Neo4j, and the queue for them."""

from collections.abc import Callable
from typing import TypeVar

import anyio

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import QueryTimeout

T = TypeVar("T")


class Threads:
    def __init__(self, count: int) -> None:
        self._limiter = anyio.CapacityLimiter(count)

    @property
    def busy(self) -> int:
        return self._limiter.borrowed_tokens

    @property
    def waiting(self) -> int:
        return self._limiter.statistics().tasks_waiting

    async def run(self, work: Callable[[], T], deadline: Deadline = NO_DEADLINE) -> T:
        """The deadline ends only the wait. Work that has begun gives its own result or error."""
        with anyio.move_on_after(deadline.remaining()):
            return await anyio.to_thread.run_sync(work, limiter=self._limiter)
        raise QueryTimeout(
            "stopped at the timeout, while the server was busy with other requests",
            hint="Try again later, or allow more time.",
        )
