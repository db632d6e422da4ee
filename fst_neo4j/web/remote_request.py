"""A query or update from HTTP: the protocol may choose its graphs, and LOAD is refused."""

from fst_neo4j.compiler.algebra.forms import Load, Modify, Sources, Update
from fst_neo4j.compiler.request import Request
from fst_neo4j.model.names import graph_iri
from fst_neo4j.model.terms import IRI
from fst_neo4j.web.bodies import Fields, single
from fst_neo4j.web.refusals import Refusal

_GRAPH_PARAMETERS = {
    "query": ("default-graph-uri", "named-graph-uri"),
    "update": ("using-graph-uri", "using-named-graph-uri"),
}


def remote_request(operation: str, text: str, fields: Fields, graph: IRI | None) -> Request:
    """`operation` is `query` or `update`."""
    strict, why = _is_on(fields, "strict"), _is_on(fields, "why")
    if why and operation == "update":
        raise Refusal(400, "`why` explains rows, and an update has none", "Leave it out.")
    # Forms send their empty boxes too.
    default, named = (
        tuple(dict.fromkeys(iri for it in fields.getlist(name) if (iri := graph_iri(it or None))))
        for name in _GRAPH_PARAMETERS[operation]
    )
    sources = Sources(default, named) if default or named else None
    version = single(fields, "version") or None
    return Request(
        text, strict=strict, graph=graph, sources=sources, why=why, with_claims=why, version=version
    )


def _is_on(fields: Fields, name: str) -> bool:
    if (value := single(fields, name)) not in (None, "true", "false"):
        raise Refusal(400, f"`{name}` is neither true nor false", "Give one of the two.")
    return value == "true"


def check_update(request: Request, update: Update) -> None:
    for operation in update.operations:
        if isinstance(operation, Load):
            raise Refusal(
                403,
                "LOAD is not allowed over HTTP, and nothing was changed",
                "Send the data itself to /store, or use `fst-neo4j load`.",
            )
        where = operation.where if isinstance(operation, Modify) else None
        if request.sources and where and where.sources:
            raise Refusal(
                400,
                "the graphs are chosen twice: by a parameter, and by USING or WITH",
                "Leave one of the two out.",
            )
