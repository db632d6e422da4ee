"""`/sparql`: the SPARQL 1.2 Protocol."""

from collections.abc import Iterator
from functools import partial

from anyio import to_thread
from starlette.requests import Request
from starlette.responses import Response

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import quoted
from fst_neo4j.formats.rdf.rdf_writer import rdf_text
from fst_neo4j.results.answers import Answer
from fst_neo4j.web import bodies
from fst_neo4j.web.bodies import Fields, single
from fst_neo4j.web.departures import unless_client_leaves
from fst_neo4j.web.description import describe
from fst_neo4j.web.guards import allow_reading, allow_writing
from fst_neo4j.web.monitoring.visits import begin_work
from fst_neo4j.web.negotiation import OFFERS, RDF, choose
from fst_neo4j.web.refusals import Refusal
from fst_neo4j.web.remote_request import check_update, remote_request
from fst_neo4j.web.service import Service, note_header
from fst_neo4j.web.settings import LONGEST_QUERY

_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}


async def endpoint(service: Service, request: Request) -> Response:
    allow_reading(request, service.settings)
    fields = await _fields(service, request)
    query, update = single(fields, "query"), single(fields, "update")
    if update is not None and request.method != "POST":
        raise Refusal(405, "an update changes data", "Send it by POST.", {"Allow": "POST"})
    if update is None and query is not None:
        return await answer(service, request, query, fields)
    if query is None and update is not None:
        return await _update(service, request, update, fields)
    if request.method == "POST" or fields.keys() - {"format"}:
        raise Refusal(400, "a request holds either a `query` or an `update`", "Give exactly one.")
    offer = choose(RDF, request.headers.get("accept", ""), fields.getlist("format"))
    deadline, address = service.deadline(), str(request.url.replace(query=""))
    statements = await service.read(partial(describe, service, address), deadline)
    pieces = map(str.encode, rdf_text(statements, offer.format))
    return await service.stream(pieces, offer.media_type, {}, deadline)


async def answer(
    service: Service, request: Request, text: str, fields: Fields, *, for_spreadsheets: bool = False
) -> Response:
    bodies.check_size(len(text.encode()), LONGEST_QUERY)
    deadline = service.deadline(single(fields, "timeout"))
    query = remote_request("query", text, fields, service.graph.name)
    begin_work(request, "query", text)

    async def respond() -> Response:
        result = await service.read(partial(service.engine.query, query, deadline), deadline)
        result = result.with_why() if query.why else result
        accepted = request.headers.get("accept", "")
        offer = choose(OFFERS[result.form], accepted, fields.getlist("format"))
        notes = await service.read(lambda: result.notes, deadline)
        pieces = _encoded(result, offer.format, for_spreadsheets, deadline)
        return await service.stream(pieces, offer.media_type, note_header(notes), deadline)

    return await unless_client_leaves(request, deadline, respond())


def _encoded(
    result: Answer, format: str, for_spreadsheets: bool, deadline: Deadline
) -> Iterator[bytes]:
    for piece in result.text(format, for_spreadsheets=for_spreadsheets):
        deadline.remaining()
        yield piece.encode()


async def _update(service: Service, request: Request, text: str, fields: Fields) -> Response:
    allow_writing(request, service.settings)
    deadline = service.deadline(single(fields, "timeout"))
    update = remote_request("update", text, fields, service.graph.name)
    begin_work(request, "update", text)
    # It goes on if the client leaves, so that its outcome does not depend on the moment of that.
    run = partial(service.engine.update, update, deadline, check_update)
    report = await service.write(run, deadline)
    return Response(status_code=204, headers=note_header(report.notes))


async def _fields(service: Service, request: Request) -> Fields:
    """The parameters of the address and the body. A bare query or update counts as one."""
    in_address = request.scope["query_string"]
    if request.method != "POST":
        return bodies.fields_of(in_address)
    header = bodies.content_type(request)
    media_type, charset = header.get_content_type(), header.get_content_charset("utf-8")
    if media_type not in (_FORM, *_DIRECT) or charset not in ("utf-8", "utf8", "us-ascii"):
        raise Refusal(
            415,
            f"the Content-Type {quoted(header.get('Content-Type', ''))} is not one of SPARQL's",
            f"Use {', '.join(_DIRECT)} or {_FORM}, in UTF-8.",
        )
    operation = _DIRECT.get(media_type)
    if operation == "update":
        allow_writing(request, service.settings)
    limit = LONGEST_QUERY if operation == "query" else service.settings.max_body
    body = await bodies.read_body(request, limit)
    if operation is None:
        # Not in the queue for Neo4j: the form's own timeout must already apply there.
        return await to_thread.run_sync(bodies.fields_of, in_address, body)
    fields = [*bodies.fields_of(in_address).multi_items(), (operation, bodies.text_of(body))]
    version = header.get_param("version")
    return Fields([*fields, ("version", str(version))] if version else fields)
