"""The answer to a query: its items, its notes, and its texts and tables."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import QueryError
from fst_neo4j.literals.meanings import from_python
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.results.citations import WHY_COLUMN, as_json, as_lines
from fst_neo4j.results.rows import Row, SpooledRows
from fst_neo4j.store.python_gc import rare_collections

if TYPE_CHECKING:
    from fst_neo4j.results.flat_columns import FlatTable

# While more than this many are read, Python's collector runs less often.
MANY_ROWS = 10_000


class Answer:
    """What `Result` shows to programs. The command and the server write it out themselves."""

    def __init__(
        self,
        form: str,
        variables: list[str],
        items: Iterable[Row] | Iterable[Assertion],
        notes: Callable[[], list[str]],
        prefixes: Mapping[str, str],
        samples: Callable[[], Mapping[str, Term]] = dict,
        crs: str = WGS84,
    ) -> None:
        """`samples` gives a term of the kind that a column would hold, where that is known."""
        self.form, self.variables, self.prefixes = form, variables, prefixes
        self._all: SpooledRows | list[Any] = (
            items if isinstance(items, SpooledRows) else list(items)
        )
        self._notes, self._samples, self._crs = notes, samples, crs

    @cached_property
    def notes(self) -> list[str]:
        return self._notes()

    def __len__(self) -> int:
        return len(self._all)

    def __iter__(self) -> Iterator[Any]:
        items = self._items()
        return (it.statement for it in items) if self.form == "CONSTRUCT" else items

    def with_why(self, *, for_people: bool = False) -> "Answer":
        """For a request `with_claims`: the same, with each row's derivation in a last column."""
        if self.form == "ASK" and not for_people:
            raise QueryError(
                "the answer to an ASK has no place for a derivation in this format",
                hint="Ask SELECT * with LIMIT 1.",
            )
        if WHY_COLUMN in self.variables:
            raise QueryError(f"?{WHY_COLUMN} is the column of the derivations", hint="Rename it.")

        def shown(cited: Sequence[Assertion]) -> Term:
            return Literal("\n".join(as_lines(cited, self.prefixes)))

        assert isinstance(self._all, SpooledRows)
        rows, variables = self._all.with_why(shown if for_people else as_json), self.variables
        return Answer(
            self.form,
            [*variables, WHY_COLUMN],
            rows,
            self._notes,
            self.prefixes,
            self._samples,
            self._crs,
        )

    def vertices(self) -> list[Vertex]:
        """Those of a constructed graph, each with the highest degree that it was given."""
        degrees: dict[Term, float] = {}
        for statement, mu_s, mu_o, _ in self._items():
            for end, degree in ((statement.subject, mu_s), (statement.object, mu_o)):
                degrees[end] = max(degree, degrees.get(end, 0.0))
        return [Vertex(*it) for it in degrees.items()]

    def text(self, format: str | None, *, for_spreadsheets: bool = False) -> Iterator[str]:
        from fst_neo4j.results import serializing

        if self.form == "CONSTRUCT":
            from fst_neo4j.formats.rdf.rdf_writer import rdf_text

            return rdf_text(self._items(), serializing.graph_format(format), self.prefixes)
        if self.form == "ASK":
            return serializing.answer_text(bool(self), format)
        return serializing.rows_text(self.variables, self._items, format, for_spreadsheets)

    def table(self) -> tuple[list[str], Iterator[list[Any]]]:
        """The names of the columns, and the rows of Python values."""
        from fst_neo4j.results import display

        return display.value_table(self.form, self.variables, iter(self))

    def flat(self) -> "FlatTable":
        from fst_neo4j.results.flat_columns import flat_table

        with rare_collections():
            length = 1 if self.form == "ASK" else len(self)
            return flat_table(self._term_columns(), length, self._samples(), self._crs)

    def html(self) -> str:
        """The first rows, for a notebook."""
        from fst_neo4j.results import display

        shown = iter(list(islice(self, display.SHOWN_ROWS)))
        table = display.value_table(self.form, self.variables, shown)
        return display.html(*table, len(self) > display.SHOWN_ROWS, self.notes, self.prefixes)

    def _term_columns(self) -> dict[str, list[Term | None]]:
        if self.form == "ASK":
            return {"answer": [from_python(bool(self))]}
        if self.form == "CONSTRUCT":
            statements = list(self)
            has_references = any(it.reference for it in statements)
            return {
                name: [_term(it[i]) for it in statements]
                for i, name in enumerate(Statement._fields)
                if name != "reference" or has_references
            }
        columns: dict[str, list[Term | None]] = {name: [] for name in self.variables}
        for row in self:
            for name, term in row.terms.items():
                columns[name].append(term)
        return columns

    def _items(self) -> Iterator[Any]:
        return _seldom_collected(self._all) if len(self) > MANY_ROWS else iter(self._all)


def _term(value: object) -> Term | None:
    return value if value is None or isinstance(value, Term) else from_python(value)


def _seldom_collected(items: Iterable[Any]) -> Iterator[Any]:
    """At its usual pace, the collector would walk all that the reader keeps again and again."""
    with rare_collections():
        yield from items
