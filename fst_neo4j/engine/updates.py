"""Carries out SPARQL updates, and explains them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import urlsplit

from fst_neo4j.compiler.algebra.forms import (
    Clear,
    Create,
    Load,
    Modify,
    Operation,
    Quad,
    Transfer,
    Update,
)
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine import graph_management
from fst_neo4j.engine.execution import run_query
from fst_neo4j.engine.explanation import CypherStatement, Explanation, statements_of, steps_of
from fst_neo4j.engine.instantiation import Template, means_any
from fst_neo4j.engine.notes import notes_on
from fst_neo4j.engine.transfers import Files
from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.formats.report import counted
from fst_neo4j.model.statements import Addition, Assertion
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import BASE, FST
from fst_neo4j.resources import cypher
from fst_neo4j.results.rows import Row, columns_of
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.connection import Deadline
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.transaction import Write

_STATING = (FST + "degree", FST + "place")
_DOWNLOAD_PATIENCE_SECONDS = 60
_ACCEPTED = "text/turtle, application/n-triples, application/rdf+xml, */*;q=0.1"


@dataclass
class UpdateReport:
    inserted: int = 0
    """The statements that INSERT and LOAD wrote, counting those that were already there."""
    deleted: int = 0
    """The statements that DELETE removed."""
    graph_operations: int = 0
    """How often CLEAR, DROP, CREATE, COPY, MOVE or ADD ran. Their statements are not counted."""
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        counts = {"inserted": self.inserted, "deleted": self.deleted}
        parts = [f"{counted(count, 'statement')} {verb}" for verb, count in counts.items() if count]
        parts += [counted(self.graph_operations, "operation") + " on whole graphs"] * bool(
            self.graph_operations
        )
        return ", ".join(parts) or "nothing changed"


def run_update(dataset: Dataset, request: Request, deadline: Deadline) -> UpdateReport:
    operations = request.update(dataset.catalog()).operations
    with dataset.writing(deadline) as write:
        run = _Run(dataset, write, request, deadline)
        for operation in operations:
            changes = write.changes
            try:
                run.carry_out(operation)
                run.report.graph_operations += not isinstance(operation, Modify | Load)
            except (QueryError, DataError):
                # SILENT forgives an operation that did nothing, and never half of one.
                if (
                    isinstance(operation, Modify)
                    or not operation.silent
                    or write.changes != changes
                ):
                    raise
    return run.report


@dataclass
class _Run:
    dataset: Dataset
    write: Write
    request: Request
    deadline: Deadline
    report: UpdateReport = field(default_factory=UpdateReport)

    def carry_out(self, operation: Operation) -> None:
        own = self.request.graph
        match operation:
            case Modify():
                self._modify(operation)
            case Load(source, graph):
                self._load(source, graph or own)
            case Clear("DEFAULT") if own:
                if own in self.write.catalog.graphs:
                    graph_management.clear(self.write, replace(operation, target=own))
            case Clear():
                graph_management.clear(self.write, operation)
            case Create():
                graph_management.create(self.write, operation)
            case Transfer(_, source, target):
                graph_management.transfer(
                    self.write, replace(operation, source=source or own, target=target or own)
                )

    def _modify(self, operation: Modify) -> None:
        solutions = self._solutions(operation)
        if any(quad.triple.predicate in _STATING for quad in operation.insert):
            self.report.notes.append(
                "In an update, fst:degree and fst:place are ordinary predicates. "
                "To state a vertex's degree or place, use insert_vertex (insert-vertex)."
            )
        deletions: dict[IRI | None, graph_management.Deletion] = {}
        for quad, graph, assertion in self._filled(operation.delete, solutions):
            if graph not in deletions:
                deletions[graph] = graph_management.Deletion(self.write, graph)
            place, time = map(means_any, (quad.triple.place, quad.triple.time))
            deletions[graph].include(assertion.statement, any_place=place, any_time=time)
        self.report.deleted += sum(deletion.carry_out() for deletion in deletions.values())

        def additions() -> Iterator[Addition]:
            for _, graph, assertion in self._filled(operation.insert, solutions):
                self.report.inserted += 1
                yield graph, assertion

        add_all(self.write, additions())
        for deletion in deletions.values():
            deletion.remove_bare_vertices()

    def _solutions(self, operation: Modify) -> list[Row]:
        """All are found before anything changes."""
        if not (where := operation.where):
            return [Row({}, ())]
        plan, raw_rows = run_query(
            self.dataset,
            lambda catalog, safe_mode: self.request.plan(where, catalog, safe_mode),
            self.deadline,
        )
        columns = columns_of(where.variables, plan.decoders, graded=plan.compilation.graded)
        rows = [Row(columns, raw) for raw in raw_rows]
        self.report.notes += [
            it for it in notes_on(plan, self.dataset) if it not in self.report.notes
        ]
        return rows

    def _filled(
        self, quads: tuple[Quad, ...], solutions: list[Row]
    ) -> Iterator[tuple[Quad, IRI | None, Assertion]]:
        template = Template(
            quads, self.request.graph, lambda name: self.write.graph(name).effective_crs
        )
        for row in solutions if quads else ():
            self.deadline.remaining()
            yield from template.filled(row.terms, row.degree)

    def _load(self, source: IRI, graph: IRI | None) -> None:
        from urllib.request import Request as Download
        from urllib.request import url2pathname, urlopen

        files, address = Files(self.dataset, graph), urlsplit(source)
        if address.scheme == "file":
            loaded = files.load(url2pathname(address.path))
        elif address.scheme in ("http", "https") and not source.startswith(BASE):
            patience = self.deadline.remaining() or _DOWNLOAD_PATIENCE_SECONDS
            try:
                with urlopen(
                    Download(source, headers={"Accept": _ACCEPTED}), timeout=patience
                ) as response:
                    loaded = files.load(response, base=str(source))
            except (OSError, ValueError) as error:
                raise DataError(
                    f"cannot fetch <{source}>: {error}", hint="Check the address."
                ) from None
        else:
            raise QueryError(
                f"LOAD cannot read <{source}>",
                hint="Give an absolute file:, http: or https: IRI, or use `load` with a path.",
            )
        self.report.inserted += loaded.statements
        self.report.notes += loaded.warnings


def explain_update(request: Request, update: Update, catalog: Catalog) -> Explanation:
    """Each WHERE is planned for the data as it is now, before any of the operations."""
    notation = Notation(catalog.prefixes)
    statements: list[CypherStatement] = []
    steps: list[str] = []
    for operation in update.operations:
        if isinstance(operation, Modify):
            if operation.where:
                plan = request.plan(operation.where, catalog, safe_mode=True)
                statements += statements_of(plan)
                steps += [
                    *steps_of([plan]),
                    "Fills the templates: Cypher cannot read a new term's value",
                ]
            writes = ["update/delete_statements"] * bool(operation.delete)
            writes += ["load/create_vertices", "load/create_statements"] * bool(operation.insert)
            statements += [CypherStatement(cypher(name).strip()) for name in writes]
    return Explanation("\n".join(map(notation.operation, update.operations)), statements, steps)
