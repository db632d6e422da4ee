"""What the readers of one load share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_options import Options
from fst_neo4j.formats.rejects import Rejects
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.literals.cells import CellReader
from fst_neo4j.literals.inheritance import IS_LABEL
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import PLANAR, WGS84, Place
from fst_neo4j.model.statements import Assertion, Inheriting
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, Term
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.model.vocabulary import BASE, COMMON_PREFIXES
from fst_neo4j.schema.catalog import GraphEntry, check_graph_name


@dataclass
class LoadContext:
    graph: IRI | None = None
    """Takes whatever a file puts in no named graph."""
    stored: Callable[[IRI | None], GraphEntry] = GraphEntry
    """Gives a graph as it is before the load."""
    adopt: Callable[[GraphEntry], None] = lambda _: None
    """Is told when a graph's first place makes it planar, and of a graph with no statement."""
    learn_strdfs: Callable[[str], None] = lambda _: None
    """Is told of each namespace that a file uses for stRDFS."""
    prefixes: Mapping[str, str] = field(default_factory=lambda: COMMON_PREFIXES)
    base: str | None = None
    skip_bad: bool = False
    replacing: bool = False
    reified: bool = False
    options: Options = field(default_factory=Options)
    rejects: Rejects | None = None

    report: LoadReport = field(default_factory=LoadReport)
    declared: dict[str, str] = field(default_factory=dict)
    """The prefixes that the files declare."""
    named_graphs: set[IRI] = field(default_factory=set)
    """Those that the files name, known before their first statement is read."""
    fills_own_graph: bool = False
    """Some file has statements outside its named graphs, or names no graph."""
    explanation: list[str] = field(default_factory=list)
    """How the files are read, for a dry run."""

    def __post_init__(self) -> None:
        self._entries: dict[IRI | None, GraphEntry] = {}
        if self.base is not None and not ABSOLUTE_IRI.fullmatch(str(self.base)):
            raise DataError(
                f"the base {quoted(self.base)} is not an absolute IRI",
                hint="Give one such as http://example.org/.",
            )

    @cached_property
    def provenance(self) -> Term | None:
        """That of the claims which the source gives none."""
        if (given := self.options.provenance) is None:
            return None
        try:
            return CellReader(self.base or BASE, self.prefixes).object(given)
        except DataError as error:
            raise error.at("provenance") from None

    def crs_of(self, graph: IRI | None) -> str:
        return self._entry(graph).crs or WGS84

    def admit(self, graph: IRI | None, place: Place | None, *times: Interval | None) -> None:
        """Refuses another CRS or time axis than the graph's, while its row is still known."""
        before = entry = self._entry(graph)
        if place and place.crs != entry.crs:
            entry = entry.holding(crs=place.crs)
        for time in times:
            if time and (axis := TICKS if time.ticks else DATES) != entry.axis:
                entry = entry.holding(axis=axis)
        if entry is not before:
            self._entries[graph] = entry
            if entry.crs == PLANAR != before.crs:
                self.adopt(replace(self.stored(graph), crs=PLANAR))

    def create(self, graph: IRI) -> None:
        """For a graph that a file names, and gives nothing. One that exists stays as it is."""
        check_graph_name(graph)
        self.adopt(entry := self.stored(graph))
        if self.replacing and entry.predicates:
            self.warn(
                f"The file has {graph_label(graph)} as an empty graph, which replaces nothing. "
                "To empty the stored one, use CLEAR GRAPH."
            )

    def _entry(self, graph: IRI | None) -> GraphEntry:
        if (entry := self._entries.get(graph)) is None:
            entry = self.stored(graph)
            emptied = replace(entry, axis=None) if self.replacing else entry
            entry = self._entries[graph] = emptied
        return entry

    def marked(self, assertion: Assertion, mark: str | None) -> Assertion:
        """With the value of its `fst:inherited`."""
        if mark != IS_LABEL:
            return Inheriting.of(assertion, mark)
        if namespace := label_namespace(assertion.statement.predicate):
            self.learn_strdfs(namespace)
        return assertion

    def warn(self, message: str) -> None:
        self.report._warn(message)
