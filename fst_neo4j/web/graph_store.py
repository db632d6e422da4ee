"""`/store`: the SPARQL 1.1 Graph Store HTTP Protocol."""

import io
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import pyoxigraph as ox
from starlette.requests import Request
from starlette.responses import Response

from fst_neo4j.api.graph import Graph
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.files.exports import export
from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.detection import check_rdf_xml
from fst_neo4j.formats.io.xml_roots import SEARCHED
from fst_neo4j.formats.rdf.known_contexts import with_known_contexts
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI
from fst_neo4j.model.vocabulary import BASE
from fst_neo4j.web import bodies
from fst_neo4j.web.departures import unless_client_leaves
from fst_neo4j.web.downloads import CHUNK
from fst_neo4j.web.guards import allow_reading, allow_writing
from fst_neo4j.web.negotiation import RDF, Offer, choose
from fst_neo4j.web.refusals import Refusal
from fst_neo4j.web.service import Service, note_header
from fst_neo4j.web.settings import MEGABYTE

_EXPORTS = (
    *RDF,
    *(Offer(it.name, it.media_type) for it in (kinds.CSV, kinds.TSV, kinds.GEOJSON, kinds.GEXF)),
)
_LONG_UPLOAD = 100_000
"""An upload of more bytes lets the writers of other graphs go on."""
_UPLOADS = {offer.media_type: kinds.format_named(offer.format) for offer in RDF}


async def endpoint(service: Service, request: Request) -> Response:
    is_reading = request.method in ("GET", "HEAD")
    (allow_reading if is_reading else allow_writing)(request, service.settings)
    fields = bodies.fields_of(request.scope["query_string"])
    graph = _named_graph(service, request, fields)
    if graph is None:
        if request.method != "POST":
            raise Refusal(400, "no graph is named", "Add ?default, or ?graph= and its name.")
        location = f"{request.base_url}store/{uuid.uuid4()}"
        response = await _put(service, request, service.database.graph(IRI(location)))
        response.headers["Location"] = location
        return response
    if is_reading:
        offer = choose(_EXPORTS, request.headers.get("accept", ""), fields.getlist("format"))
        # It never passes by itself: a graph may take any time to export.
        deadline = Deadline()
        work = _get(service, graph, offer, deadline, headers_only=request.method == "HEAD")
        return await unless_client_leaves(request, deadline, work)
    if request.method == "DELETE":
        await service.write(partial(_delete, service, graph))
        return Response(status_code=204)
    return await _put(service, request, graph)


def _named_graph(service: Service, request: Request, fields: bodies.Fields) -> Graph | None:
    names: list[str | None] = [*fields.getlist("graph")]
    if "default" in fields:
        names.append(service.graph.name)
    if request.path_params.get("name"):
        # The path as it was sent: decoding it would merge different IRIs.
        address = str(request.base_url) + request.scope["raw_path"].decode("latin-1")[1:]
        if not ABSOLUTE_IRI.fullmatch(address):
            raise Refusal(400, f"{quoted(address)} is not an IRI", "Percent-encode the path.")
        names.append(address)
    if len(names) > 1:
        raise Refusal(
            400, "more than one graph is named", "Use one of ?default, ?graph= or a path."
        )
    return service.database.graph(names[0]) if names else None


def _exists(service: Service, graph: Graph) -> bool:
    return graph.name == service.graph.name or graph.name in service.dataset.catalog().graphs


def _require(service: Service, graph: Graph) -> None:
    if not _exists(service, graph):
        name = quoted(graph_label(graph.name), 200)
        raise Refusal(404, f"there is no graph {name}", "GET /sparql lists the graphs.")


def _delete(service: Service, graph: Graph) -> None:
    with service.dataset.writing(graphs=[graph.name], doing=f"dropping {graph_label(graph.name)}"):
        _require(service, graph)
        graph.drop()


class _ExportFile(tempfile.SpooledTemporaryFile[bytes]):
    """Ends the export at its next write, once the client has left."""

    def __init__(self, deadline: Deadline) -> None:
        super().__init__(8 * MEGABYTE)
        self._deadline = deadline

    def write(self, data: Any) -> int:
        self._deadline.remaining()
        return super().write(data)


async def _get(
    service: Service, graph: Graph, offer: Offer, deadline: Deadline, *, headers_only: bool
) -> Response:
    await service.read(partial(_require, service, graph))
    notes: dict[str, str] = {}

    def pieces() -> Iterator[bytes]:
        # Written in full first, since the last statement may be one that the format cannot hold.
        with _ExportFile(deadline) as file:
            try:
                report = export(service.dataset, graph.name, file, offer.format, deadline=deadline)
            except DataError as error:
                raise Refusal(406, error.message, error.hint or "Accept text/turtle.") from None
            notes.update(note_header(report.warnings))
            file.seek(0)
            yield from iter(partial(file.read, CHUNK), b"")

    response = await service.stream(
        iter(()) if headers_only else pieces(), offer.media_type, {}, deadline
    )
    response.headers.update(notes)
    if headers_only:
        del response.headers["Content-Length"]
    return response


async def _put(service: Service, request: Request, graph: Graph) -> Response:
    """PUT replaces what the graph holds, and POST adds to it."""
    header, limit = bodies.content_type(request), service.settings.max_body
    body = await bodies.read_body(request, limit)
    base = graph.name if (graph.name or "").startswith("http") else None
    by = bodies.single(bodies.fields_of(request.scope["query_string"]), "provenance")
    options: dict[str, Any] = {
        "base": base,
        "provenance": by and by.replace("{", "{{").replace("}", "}}"),
    }

    def load() -> Response:
        is_form = header.get_content_type() == "multipart/form-data"
        files, room = [], limit
        for part, packed in bodies.parts_of(header, body) if is_form else [(header, body)]:
            data = bodies.unpacked(packed, room)
            room -= len(data)
            files.append((_syntax(part, data), part.get_content_charset(), data))

        def change(_: object) -> Response:
            notes, replace = [], request.method == "PUT"
            status = 204 if _exists(service, graph) else 201
            for kind, encoding, data in files:
                source = io.BytesIO(data)
                report = graph.load(
                    source, format=kind.name, encoding=encoding, replace=replace, **options
                )
                notes += report.warnings
                replace = False
            return Response(status_code=status, headers=note_header(notes))

        doing, is_long = f"an upload into {graph_label(graph.name)}", limit - room > _LONG_UPLOAD
        return service.dataset.write(change, [graph.name], doing, is_long=is_long)

    return await service.write(load)


def _syntax(header: Message, data: bytes) -> kinds.Format:
    suffix = PurePosixPath(header.get_filename("").lower().removesuffix(".gz")).suffix
    kind = next(
        (it for it in kinds.RDF_FORMATS if suffix in it.extensions),
        _UPLOADS.get(header.get_content_type()),
    )
    if kind is None:
        raise Refusal(
            415,
            f"the Content-Type {quoted(header.get('Content-Type', ''))} is not an RDF syntax",
            f"Use one of {', '.join(it.media_type for it in kinds.RDF_FORMATS)}.",
        )
    # These labels say only that it is some XML.
    if kind is kinds.RDF_XML and suffix != ".rdf" and header.get_content_type() != kind.media_type:
        check_rdf_xml(data[:SEARCHED], called_rdf=False)
    if kind.named_graphs:
        _check_single_graph(kind, header.get_content_charset("utf-8"), data)
    return kind


def _check_single_graph(kind: kinds.Format, charset: str, data: bytes) -> None:
    """A load keeps a file's graph names, and so would change others than the request names."""
    try:
        text = data.decode(charset).removeprefix("\ufeff")
    except (LookupError, UnicodeError):
        raise Refusal(400, f"the data is not in {quoted(charset)}", "Send it as UTF-8.") from None
    if kind is kinds.JSON_LD:
        text = with_known_contexts(text)
    syntax = ox.RdfFormat.from_media_type(kind.media_type)
    # The load itself reports a syntax error, with its line.
    with suppress(SyntaxError):
        for quad in ox.parse(text, syntax, base_iri=BASE, lenient=True):
            if not isinstance(quad.graph_name, ox.DefaultGraph):
                raise Refusal(
                    400,
                    f"the data names the graph {quoted(quad.graph_name, 200)}",
                    "A request changes one graph. Send each graph's triples to its own address.",
                )
