"""A long write that stands still until a test lets it go on."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from fst_neo4j.engine.files import transfers
from fst_neo4j.store.write.transaction import Write

HELD = b"subject,predicate,object\nheld,p,o\n"


def paused_load(db, data=HELD):
    return paused(lambda: db.graph("g").load(data, format="csv"))


@contextmanager
def paused(change):
    """It has written everything, and not yet committed. Gives the future of its end."""
    inside, go_on, writer = threading.Event(), threading.Event(), []
    rejoin = Write.rejoin

    def pause(write):
        if threading.current_thread() in writer and not inside.is_set():
            inside.set()
            go_on.wait(120)
        rejoin(write)

    def run():
        writer.append(threading.current_thread())
        try:
            return change()
        finally:
            inside.set()

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as pool:
        patch.setattr(transfers, "LONG_FROM", 1)
        patch.setattr(Write, "rejoin", pause)
        ending = pool.submit(run)
        try:
            assert inside.wait(60)
            assert not ending.done(), ending.exception()
            yield ending
        finally:
            go_on.set()
