"""The routes."""

from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from fst_neo4j.errors import FstError
from fst_neo4j.web import graph_store, sparql, workbench
from fst_neo4j.web.guards import Perimeter
from fst_neo4j.web.monitoring.log import Log
from fst_neo4j.web.monitoring.metrics import Metrics
from fst_neo4j.web.monitoring.visits import Visits
from fst_neo4j.web.refusals import refuse
from fst_neo4j.web.service import Service

Handler = Callable[[Service, Request], Awaitable[Response]]

# Not left to `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_STATIC = {path.name: path for path in (Path(__file__).parent / "static").iterdir()}


def application(service: Service) -> Starlette:
    def route(path: str, handler: Handler, methods: str = "GET") -> Route:
        return Route(path, partial(handler, service), methods=methods.split())

    log = Log(service.settings)
    metrics = Metrics(service, log)
    routes = [
        *(route(path, sparql.endpoint, "GET POST") for path in ("/sparql", "/sparql/")),
        route("/store", graph_store.endpoint, "GET PUT POST DELETE"),
        route("/store/{name:path}", graph_store.endpoint, "GET PUT POST DELETE"),
        route("/health", _health),
        route("/metrics", metrics.endpoint),
        route("/", _static),
        route("/static/{name}", _static),
        route("/workbench/{action}", workbench.endpoint, "POST"),
    ]
    middleware = [
        Middleware(Visits, (metrics.record, log.record)),
        Middleware(Perimeter, service.settings),
    ]
    if service.settings.origins:
        sharing = Middleware(
            CORSMiddleware,
            allow_origins=service.settings.origins,
            allow_methods=("GET", "POST"),
            allow_headers=("Authorization",),
            expose_headers=("Fst-Note",),
        )
        middleware.append(sharing)
    handlers = dict.fromkeys((FstError, HTTPException, ClientDisconnect), refuse)
    return Starlette(routes=routes, middleware=middleware, exception_handlers=handlers)


async def _health(service: Service, _: Request) -> Response:
    """Needs no token, and so says nothing else."""
    deadline = service.deadline()
    try:
        await service.read(partial(service.dataset.catalog, deadline=deadline), deadline)
    except FstError:
        return JSONResponse({"status": "unavailable"}, 503)
    return JSONResponse({"status": "ok"})


async def _static(_: Service, request: Request) -> Response:
    path = _STATIC.get(request.path_params.get("name", "index.html"))
    if path is None or path.suffix not in _MEDIA_TYPES:
        raise HTTPException(404)
    return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix])
