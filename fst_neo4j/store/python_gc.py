"""Keeps Python's cycle collector from walking the same batch again and again.

Rows hold no cycles, yet at its usual pace the collector takes a quarter of the time of a load.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 20_000

# A collection may close an abandoned result while this thread holds it.
_lock = threading.RLock()
_earlier: list[tuple[int, int, int]] = []


@contextmanager
def rare_collections() -> Iterator[None]:
    """The pace is the whole process's, so the last thread to leave puts it back."""
    with _lock:
        _earlier.append(pace := gc.get_threshold())
        # Zero means that the program has turned collection off.
        if 0 < pace[0] < _OBJECTS_BETWEEN_COLLECTIONS:
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_earlier.pop())
