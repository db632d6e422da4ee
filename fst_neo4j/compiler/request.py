"""One query or update, as its caller gave it."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property

from fst_neo4j.compiler.algebra.forms import Sources
from fst_neo4j.compiler.syntax.parse_tree import Branch
from fst_neo4j.compiler.syntax.parser import parse
from fst_neo4j.compiler.syntax.spellings import add_spelling_hint
from fst_neo4j.errors import FstError, LimitError, QueryError, quoted
from fst_neo4j.literals.meanings import from_python
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, Literal, Term, ntriples
from fst_neo4j.model.vocabulary import WKT


@dataclass(frozen=True)
class Request:
    """Together with a catalog, it is all that a plan depends on."""

    text: str
    params: Mapping[str, Term] = field(default_factory=dict)
    base: str | None = None
    strict: bool = False
    graph: IRI | None = None
    """The graph to read and write where the text names none."""
    sources: Sources | None = None
    """Graphs that take the place of FROM and FROM NAMED, or in an update of USING."""
    now: datetime = field(default_factory=lambda: datetime.now(UTC))
    """The value of NOW()."""
    why: bool = False
    """Each row is to name the statements of its best derivation."""
    with_claims: bool = False
    """Those statements are wanted with their claims."""
    version: str | None = None
    """The one that the protocol announces. It takes the place of VERSION."""

    @staticmethod
    def of(
        text: str,
        params: Mapping[str, object] | None,
        base: str | None,
        strict: bool,
        graph: IRI | None,
        *,
        why: bool = False,
    ) -> "Request":
        """From the arguments of a public method, which are checked here."""
        if not isinstance(text, str):
            raise QueryError(
                f"a request is text, not {type(text).__name__}", hint="Read the file first."
            )
        if base is not None and not ABSOLUTE_IRI.fullmatch(base):
            raise QueryError(
                f"the base {quoted(base)} is not an absolute IRI", hint="Begin it with a scheme."
            )
        terms = {
            name.lstrip("?$"): _term(it) for name, it in (params or {}).items() if it is not None
        }
        return Request(text, terms, base, strict, graph, why=bool(why))

    @cached_property
    def tree(self) -> Branch:
        return parse(self.text, strict=self.strict)

    @property
    def options(self) -> Hashable:
        return (
            self.base,
            self.strict,
            self.graph,
            self.sources,
            self.why,
            self.with_claims,
            self.version,
        )

    @property
    def key(self) -> Hashable:
        """Equal for requests that ask the very same."""
        values = tuple((name, ntriples(term)) for name, term in self.params.items())
        return self.text, values, self.options

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Errors raised inside quote the line of the request that they are about."""
        try:
            yield
        except FstError as error:
            add_spelling_hint(error, self.text)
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
