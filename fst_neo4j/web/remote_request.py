"""A query or update from HTTP: the protocol may choose its graphs, and LOAD is refused."""

from collections.abc import Hashable
from dataclasses import replace

from fst_neo4j.compiler.algebra.forms import Load, Modify, Operation, Query, Sources, Update
from fst_neo4j.compiler.request import Request
from fst_neo4j.model.names import graph_iri
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.web.bodies import Fields, single
from fst_neo4j.web.refusals import Refusal

_GRAPH_PARAMETERS = {
    "query": ("default-graph-uri", "named-graph-uri"),
    "update": ("using-graph-uri", "using-named-graph-uri"),
}


class RemoteRequest(Request):
    """`operation` is `query` or `update`."""

    def __init__(self, operation: str, text: str, fields: Fields, graph: IRI | None) -> None:
        if (strict := single(fields, "strict")) not in (None, "true", "false"):
            raise Refusal(400, "`strict` is neither true nor false", "Give one of the two.")
        super().__init__(text, None, None, strict == "true", graph)
        # Forms send their empty boxes too.
        default, named = (
            tuple(
                dict.fromkeys(iri for it in fields.getlist(name) if (iri := graph_iri(it or None)))
            )
            for name in _GRAPH_PARAMETERS[operation]
        )
        self._sources = Sources(default, named) if default or named else None

    @property
    def key(self) -> Hashable:
        return super().key, self._sources

    def translated(self, catalog: Catalog) -> Query | Update:
        request = super().translated(catalog)
        if isinstance(request, Update):
            return replace(request, operations=tuple(map(self._admitted, request.operations)))
        return replace(request, sources=self._sources or request.sources)

    def _admitted(self, operation: Operation) -> Operation:
        if isinstance(operation, Load):
            raise Refusal(
                403,
                "LOAD is not allowed over HTTP, and nothing was changed",
                "Send the data itself to /store, or use `fst-neo4j load`.",
            )
        if not (self._sources and isinstance(operation, Modify) and operation.where):
            return operation
        if operation.where.sources:
            raise Refusal(
                400,
                "the graphs are chosen twice: by a parameter, and by USING or WITH",
                "Leave one of the two out.",
            )
        return replace(operation, where=replace(operation.where, sources=self._sources))
