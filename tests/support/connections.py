"""Addresses at which there is no Neo4j, and what `connect` says to them."""

import socketserver
import threading
import traceback
from contextlib import contextmanager

import pytest

import fst_neo4j
from fst_neo4j import ServerError

SECRET = "correct-horse-battery"


@contextmanager
def serving(handle):
    """The port of a TCP server that calls `handle` with each connection."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), lambda peer, *_: handle(peer)) as tcp:
        tcp.daemon_threads = True
        threading.Thread(target=tcp.serve_forever, args=(0.01,), daemon=True).start()
        yield tcp.server_address[1]
        tcp.shutdown()


def refusal(*arguments, **options):
    """The message that `connect` fails with. Not even its causes may hold the password."""
    with pytest.raises(ServerError) as caught:
        fst_neo4j.connect(*arguments, **options)
    assert SECRET not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)
