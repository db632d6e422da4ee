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
        self._end: float | None = None if is_endless else time.monotonic() + (seconds or 0)
        self._whole: Deadline | None = None

    @property
    def has_passed(self) -> bool:
        is_over = self._end is not None and self._end <= time.monotonic()
        return is_over or (self._whole is not None and self._whole.has_passed)

    def remaining(self) -> float | None:
        """Raises QueryTimeout once no time is left."""
        left = None if self._end is None else self._end - time.monotonic()
        if self.has_passed:
            raise timed_out()
        return left

    def part(self, seconds: float | None = None) -> "Deadline":
        """For a part of the request, which may be given less time, or be cancelled alone."""
        part = Deadline(seconds)
        part._whole = self
        if self._end is not None and (part._end is None or self._end < part._end):
            part._end = self._end
        return part

    def sleep(self, seconds: float) -> None:
        time.sleep(min(seconds, self.remaining() or seconds))
        self.remaining()

    def cancel(self) -> None:
        """Let it pass now, from any thread. That also stops the request's work in Neo4j."""
        assert self is not NO_DEADLINE
        self._end = time.monotonic()


def timed_out() -> QueryTimeout:
    return QueryTimeout("stopped at the timeout", hint="Narrow the work, or allow more time.")


NO_DEADLINE = Deadline()
