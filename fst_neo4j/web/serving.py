"""Listens, and runs the application until it is told to stop."""

import logging
import socket

import uvicorn

from fst_neo4j.errors import FstError, ServerError
from fst_neo4j.web.app import application
from fst_neo4j.web.service import Service
from fst_neo4j.web.settings import LONGEST_QUERY
from fst_neo4j.web.stalls import protocol_with_patience

_GRACE_SECONDS = 5


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise ServerError(
            f"cannot listen on {host}, port {port}: {error.strerror}",
            hint="Choose another --port or --host.",
        ) from None
    # Connections inherit it. Without it, each answer on a kept connection waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(service: Service, listener: socket.socket) -> None:
    config = uvicorn.Config(
        application(service),
        http=protocol_with_patience(service.settings.timeout),
        ws="none",
        lifespan="off",
        log_level="warning",
        server_header=False,
        h11_max_incomplete_event_size=LONGEST_QUERY,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    logging.getLogger("uvicorn.error").addFilter(_without_traceback)
    uvicorn.Server(config).run([listener])


def _without_traceback(record: logging.LogRecord) -> bool:
    """One of our errors gets this far when it ends a response that had begun."""
    error = record.exc_info[1] if record.exc_info else None
    if ours := next(
        (it for it in (error, error and error.__cause__) if isinstance(it, FstError)), None
    ):
        record.msg, record.args = "broke off a response: %.500a", (ours.message,)
        record.exc_info = None
    return True
