"""Lets the threads that talk to Neo4j run promptly while another one parses.

A thread asks for Python's lock only after it has waited a whole interval without a wake-up. One
that reads a file frees and retakes the lock more often than that, and so can keep it for long.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_PER_TURN = 0.0005
# Python cuts an interval down to whole microseconds, so one that is put back could shrink.
_HALF_A_MICROSECOND = 5e-7

_lock = threading.Lock()
_earlier: list[float] = []


@contextmanager
def short_turns() -> Iterator[None]:
    """The interval is the whole process's, so the last thread to leave puts it back."""
    with _lock:
        _earlier.append(interval := sys.getswitchinterval())
        sys.setswitchinterval(min(interval, _SECONDS_PER_TURN) + _HALF_A_MICROSECOND)
    try:
        yield
    finally:
        with _lock:
            sys.setswitchinterval(_earlier.pop() + _HALF_A_MICROSECOND)
