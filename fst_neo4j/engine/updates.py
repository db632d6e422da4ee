"""Carries out the operations of a SPARQL update."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from fst_neo4j.compiler.algebra.expressions import Variable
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
from fst_neo4j.compiler.algebra.reifier_patterns import reifiers_in, triples_in
from fst_neo4j.compiler.pipeline import plan_query
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine import graph_management
from fst_neo4j.engine.answering import solutions
from fst_neo4j.engine.attempts import Attempt, with_retries
from fst_neo4j.engine.citing import Cited
from fst_neo4j.engine.execution import REMARKS, execute
from fst_neo4j.engine.files import transfers
from fst_neo4j.engine.files.remote_sources import load_iri
from fst_neo4j.engine.notes import notes_on_update
from fst_neo4j.engine.templates.carried_claims import Originals, for_where
from fst_neo4j.engine.templates.claim_templates import is_unnamed, made_of
from fst_neo4j.engine.templates.instantiation import Template, means_any
from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.formats.rdf.special_predicates import STATING
from fst_neo4j.formats.report import counted
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.statements import Addition, Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import STRDFS
from fst_neo4j.results.rows import Row
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.write.deletion import Deletions
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.label_changes import follow_namespaces
from fst_neo4j.store.write.transaction import Tally, Write

_ONLY_VERTICES = "The degree or place of a vertex was set. The counts are of statements only."


@dataclass
class UpdateReport:
    inserted: int = 0
    """The statements that INSERT and LOAD added, or gave a higher degree or a new claim."""
    deleted: int = 0
    """The statements that DELETE removed, unless the same operation put them back unchanged."""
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


def run_update(
    dataset: Dataset, request: Request, update: Update, deadline: Deadline
) -> UpdateReport:
    def change(write: Write) -> UpdateReport:
        _learn_strdfs(write, update)
        run = _Run(dataset, write, request, deadline)
        for operation in update.operations:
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

    graphs, doing = _targets(update, request.graph), f"the update {request.text}"
    return dataset.write(change, graphs, doing, deadline, is_long=_is_bulk_data(update))


def _is_bulk_data(update: Update) -> bool:
    """Data blocks read only the graphs that they change, as a load does."""
    blocks = [it for it in update.operations if isinstance(it, Modify) and not it.where]
    size = sum(len(it.delete) + len(it.insert) for it in blocks)
    return len(blocks) == len(update.operations) and size >= transfers.LONG_FROM


def _targets(update: Update, own: IRI | None) -> set[IRI | None] | None:
    """The graphs that it may change. None if the text does not say."""
    named: set[IRI | Variable | None] = set()
    for operation in update.operations:
        match operation:
            case Modify(delete, insert):
                named.update(quad.graph or own for quad in (*delete, *insert))
            case Clear("DEFAULT"):
                named.add(own)
            case Clear(IRI() as graph) | Create(graph):
                named.add(graph)
            case Transfer(_, source, target):
                named.update((source or own, target or own))
            case _:
                return None
    graphs = {it for it in named if not isinstance(it, Variable)}
    # A new namespace for labels changes whichever graphs use it.
    return graphs if graphs == named and _own_strdfs(update) in (None, STRDFS) else None


def _own_strdfs(update: Update) -> str | None:
    """Its `strdfs:`, if it inserts labels under that."""
    quads = (quad for it in update.operations if isinstance(it, Modify) for quad in it.insert)
    namespaces = (label_namespace(str(quad.triple.predicate)) for quad in quads)
    return update.strdfs if update.strdfs and update.strdfs in namespaces else None


def _learn_strdfs(write: Write, update: Update) -> None:
    """An update that inserts labels under its own `strdfs:` makes that namespace known."""
    if namespace := _own_strdfs(update):
        before = write.catalog
        write.learn_strdfs(namespace)
        follow_namespaces(write, before)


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
                with self.write.counting() as tally:
                    loaded = load_iri(self.dataset, graph or own, source, self.deadline)
                self._report(tally)
                self.report.notes += loaded.warnings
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
        rows, originals = self._solutions(operation)
        reifiers = reifiers_in(inserted := triples_in(operation.insert))
        if any(it.predicate in STATING and it.subject not in reifiers for it in inserted):
            self.report.notes.append(
                "In an update, fst:degree and fst:place are ordinary predicates. "
                "To state a vertex's degree or place, use insert_vertex (insert-vertex)."
            )
        deletions, deleting = Deletions(self.write), self._template(operation.delete)
        for row in self._in_time(rows if operation.delete else []):
            for quad, graph, assertion in deleting.filled(row.terms, row.degree):
                place, time = map(means_any, (quad.triple.place, quad.triple.time))
                deletions.include(graph, assertion.statement, any_place=place, any_time=time)
        deleted = deletions.carry_out(remember=bool(operation.insert))

        def additions() -> Iterator[Addition]:
            fill = originals.made_of if originals else made_of
            filling = self._in_time(rows if operation.insert else [])
            for graph, assertion in fill(self._template(operation.insert), filling):
                _check_named(assertion.statement)
                deletions.notice(graph, assertion.statement)
                yield graph, assertion

        with self.write.counting() as tally:
            self.report.notes += add_all(self.write, additions(), after=deletions)
        restored = deletions.count_restored()
        tally.statements -= restored
        self._report(tally)
        self.report.deleted += deleted - restored
        deletions.remove_bare_vertices()

    def _report(self, tally: Tally) -> None:
        self.report.inserted += tally.statements
        if tally.vertices and not tally.statements and _ONLY_VERTICES not in self.report.notes:
            self.report.notes.append(_ONLY_VERTICES)

    def _solutions(self, operation: Modify) -> tuple[list[Row], Originals | None]:
        """All are found before anything changes."""
        if not (where := operation.where):
            return [Row({}, ())], None
        # The request may have waited for other writers, whose stamps must not be later than ours.
        request = replace(self.request, now=datetime.now(UTC))
        remarks: list[str] = []

        def run(attempt: Attempt) -> tuple[Plan, list[Row], Originals | None]:
            asking = for_where(request, operation)
            plan = plan_query(where, asking, attempt.catalog, safe_mode=attempt.safe_mode)
            found, originals = execute(plan, attempt), None
            remarks[:] = found.rows(REMARKS)
            if asking.why:
                cite = Cited(plan, found, attempt).assertions
                originals = Originals(self.write, plan, (cite(it[-1]) for it in found.rows()))
            return plan, list(solutions(plan, found)), originals

        plan, rows, originals = with_retries(self.dataset, self.deadline, run)
        notes = [*notes_on_update(plan, self.dataset, request), *remarks]
        self.report.notes += [it for it in notes if it not in self.report.notes]
        return rows, originals

    def _template(self, quads: tuple[Quad, ...]) -> Template:
        return Template(
            quads, self.request.graph, lambda name: self.write.graph(name).effective_crs
        )

    def _in_time(self, rows: list[Row]) -> Iterator[Row]:
        for row in rows:
            self.deadline.remaining()
            yield row


def _check_named(statement: Statement) -> None:
    if is_unnamed(statement.subject) or is_unnamed(statement.object):
        raise DataError(
            f"<{statement.predicate}> is used with a claim that has no reifier",
            hint="Its blank node lasts only for this request. Write the claim anew, with its "
            "fst: properties and all else that it says in one annotation.",
        )
