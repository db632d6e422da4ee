"""`/workbench/`: what the page at `/` asks for. These routes are not public, and only read."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from fst_neo4j.web import bodies, sparql
from fst_neo4j.web.departures import unless_client_leaves
from fst_neo4j.web.guards import allow_reading
from fst_neo4j.web.monitoring.visits import begin_work
from fst_neo4j.web.service import Service
from fst_neo4j.web.settings import LONGEST_QUERY
from fst_neo4j.web.workbench import drawing, overview

_ACTIONS = {
    "overview": overview.overview,
    "names": overview.names,
    "polygons": overview.polygons,
    "answer": drawing.answer,
    "explain": drawing.explain,
}


async def endpoint(service: Service, request: Request) -> Response:
    """The body is the action's one argument."""
    allow_reading(request, service.settings)
    text = bodies.text_of(await bodies.read_body(request, LONGEST_QUERY))
    action = request.path_params["action"]
    if action == "download":
        fields = bodies.fields_of(request.scope["query_string"])
        return await sparql.answer(service, request, text, fields, for_spreadsheets=True)
    if action not in _ACTIONS:
        raise HTTPException(404)
    if action in ("answer", "explain"):
        begin_work(request, "query" if action == "answer" else "explain", text)
    deadline = service.deadline()
    work = service.read(lambda: JSONResponse(_ACTIONS[action](service, text, deadline)), deadline)
    return await unless_client_leaves(request, deadline, work)
