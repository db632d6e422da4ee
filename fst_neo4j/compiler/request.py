"""One query or update, on its way from text to plans."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from functools import cached_property

from fst_neo4j.compiler.algebra.forms import Query, Update
from fst_neo4j.compiler.pipeline import Plan, plan_query
from fst_neo4j.compiler.syntax.parse_tree import Branch
from fst_neo4j.compiler.syntax.parser import parse
from fst_neo4j.compiler.translate.request_reader import translate
from fst_neo4j.errors import FstError, LimitError, QueryError, QuerySyntaxError, quoted
from fst_neo4j.literals.meanings import from_python
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, Literal, Term, ntriples
from fst_neo4j.model.vocabulary import WKT
from fst_neo4j.schema.catalog import Catalog


class Request:
    def __init__(
        self,
        text: str,
        params: Mapping[str, object] | None,
        base: str | None,
        strict: bool,
        graph: IRI | None,
    ) -> None:
        if not isinstance(text, str):
            raise QueryError(
                f"a request is text, not {type(text).__name__}", hint="Read the file first."
            )
        if base is not None and not ABSOLUTE_IRI.fullmatch(base):
            raise QueryError(
                f"the base {quoted(base)} is not an absolute IRI", hint="Begin it with a scheme."
            )
        self.text, self.base, self.strict, self.graph = text, base, strict, graph
        self.params = {
            name.lstrip("?$"): _term(it) for name, it in (params or {}).items() if it is not None
        }

    @cached_property
    def tree(self) -> Branch:
        return parse(self.text, strict=self.strict)

    @property
    def key(self) -> Hashable:
        """Equal for requests that have the same plan."""
        values = tuple((name, ntriples(term)) for name, term in self.params.items())
        return self.text, values, self.base, self.strict, self.graph

    def rewritten(self, text: str, params: dict[str, Term]) -> "Request":
        other = copy(self)
        other.text, other.params = text, params
        if text != self.text:
            vars(other).pop("tree", None)
        return other

    def translated(self, catalog: Catalog) -> Query | Update:
        return translate(
            self.tree, catalog.prefixes, self.params, base=self.base, strict=self.strict
        )

    def query(self, catalog: Catalog) -> Query:
        query = self.translated(catalog)
        if isinstance(query, Update):
            found = "an update" if query.operations else "empty"
            raise QuerySyntaxError(
                f"expected a query, but the request is {found}",
                hint="A query is a SELECT, ASK, CONSTRUCT or DESCRIBE. For changes, use `update`.",
            )
        return query

    def update(self, catalog: Catalog) -> Update:
        update = self.translated(catalog)
        if isinstance(update, Query):
            raise QuerySyntaxError(
                "expected an update, but the request is a query", hint="Use `query`."
            )
        return update

    def plan(self, query: Query, catalog: Catalog, safe_mode: bool = False) -> Plan:
        return plan_query(query, catalog, self.graph, strict=self.strict, safe_mode=safe_mode)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Errors raised inside quote the line of the request that they are about."""
        try:
            yield
        except FstError as error:
            raise error.pointing_into(self.text) from error.__cause__
        except RecursionError:
            raise LimitError(
                "the request is nested too deeply",
                hint="Split a long chain of OPTIONAL, BIND or arithmetic into parts.",
            ) from None


def _term(value: object) -> Term:
    # A Shapely geometry names no CRS, and so takes that of the graphs which the query reads.
    if hasattr(value, "geom_type") and (place := as_place(value, PLANAR)):
        return Literal(place.wkt, WKT)
    if isinstance(value, IRI) and not ABSOLUTE_IRI.fullmatch(value):
        raise QueryError(f"{quoted(value)} is not an absolute IRI", hint="Begin it with a scheme.")
    return from_python(value)
