"""A long load that stands still until a test lets it go on."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from fst_neo4j.engine import transfers
from fst_neo4j.store.write.transaction import Write

HELD = b"subject,predicate,object\nheld,p,o\n"


@contextmanager
def paused_load(db, data=HELD, graph="g", **options):
    """It has written everything, and not yet committed. Gives the future of its end."""
    inside, go_on, loader = threading.Event(), threading.Event(), []
    rejoin = Write.rejoin

    def pause(write):
        if threading.current_thread() in loader and not inside.is_set():
            inside.set()
            go_on.wait(120)
        rejoin(write)

    def load():
        loader.append(threading.current_thread())
        try:
            return db.graph(graph).load(data, format="csv", **options)
        finally:
            inside.set()

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as pool:
        patch.setattr(transfers, "LONG_FROM", 1)
        patch.setattr(Write, "rejoin", pause)
        ending = pool.submit(load)
        try:
            assert inside.wait(60)
            assert not ending.done(), ending.exception()
            yield ending
        finally:
            go_on.set()
