"""The time limit of a request."""

import time
from numbers import Real

from fst_neo4j.errors import QueryError, QueryTimeout

_ENDLESS_SECONDS = 1e9


class Deadline:
    """One time limit for all the statements and client steps of a request."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds > 0):
            raise QueryError(
                f"the timeout {seconds!r} is not a positive number", hint="Give it in seconds."
            )
        is_endless = seconds is None or seconds > _ENDLESS_SECONDS
        self._end = None if seconds is None or is_endless else time.monotonic() + seconds

    @property
    def has_passed(self) -> bool:
        return self._end is not None and self._end <= time.monotonic()

    def remaining(self) -> float | None:
        """Raises QueryTimeout once no time is left."""
        if self._end is None:
            return None
        if (left := self._end - time.monotonic()) <= 0:
            raise QueryTimeout(
                "stopped at the timeout", hint="Narrow the work, or allow more time."
            )
        return left

    def within(self, seconds: float) -> "Deadline":
        """For a part of the request that may take no longer than that."""
        return Deadline(min(self.remaining() or seconds, seconds))

    def cancel(self) -> None:
        """Let it pass now, from any thread. That also stops the request's work in Neo4j."""
        assert self is not NO_DEADLINE
        self._end = time.monotonic()


NO_DEADLINE = Deadline()
