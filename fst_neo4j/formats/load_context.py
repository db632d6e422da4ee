"""What the readers of one load share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from fst_neo4j.errors import DataError, FstError, quoted
from fst_neo4j.formats.load_options import Options
from fst_neo4j.formats.report import LoadReport, counted
from fst_neo4j.model.places import PLANAR, WGS84, Place
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import COMMON_PREFIXES
from fst_neo4j.schema.catalog import DATES, TICKS, GraphEntry

if TYPE_CHECKING:
    from fst_neo4j.formats.tables.rejects import Rejects

LISTED_FAULTS = 20


@dataclass
class Load:
    graph: IRI | None = None
    """Takes whatever a file puts in no named graph."""
    stored: Callable[[IRI | None], GraphEntry] = GraphEntry
    """Gives a graph as it is before the load."""
    adopt: Callable[[GraphEntry], None] = lambda _: None
    """Is told when a graph's first place makes it planar."""
    prefixes: Mapping[str, str] = field(default_factory=lambda: COMMON_PREFIXES)
    base: str | None = None
    skip_bad: bool = False
    replacing: bool = False
    options: Options = field(default_factory=Options)
    rejects: "Rejects | None" = None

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

    def _entry(self, graph: IRI | None) -> GraphEntry:
        if (entry := self._entries.get(graph)) is None:
            entry = self.stored(graph)
            emptied = replace(entry, axis=None) if self.replacing else entry
            entry = self._entries[graph] = emptied
        return entry

    def warn(self, message: str) -> None:
        self.report._warn(message)


class Faults:
    """The bad rows of one file. They end the load, or with `skip_bad` are left out and counted."""

    def __init__(self, load: Load, name: str, unit: str = "row") -> None:
        self._load, self._name, self._unit = load, name, unit
        self._listed: list[FstError] = []
        self.count = 0

    @property
    def fatal(self) -> bool:
        return bool(self.count) and not self._load.skip_bad

    def add(self, error: FstError) -> None:
        self.count += 1
        if self.count <= LISTED_FAULTS:
            self._listed.append(error)
        elif self.fatal:
            self.settle()

    def settle(self) -> None:
        """Raise the error that lists them, or put them in the report."""
        if not self.count:
            return
        lines = [f"{it.where}: {it.message}" for it in self._listed]
        bad = f"bad {self._unit}"
        if self._load.skip_bad:
            self._load.report.skipped += self.count
            first = f"; the first {LISTED_FAULTS}" if self.count > LISTED_FAULTS else ""
            heading = f"Left out {counted(self.count, bad)} of {self._name}{first}:"
            self._load.warn("\n  ".join([heading, *lines]))
            return
        hints = list(dict.fromkeys(it.hint for it in self._listed if it.hint))[:3]
        hints.append(f"Nothing was loaded. skip_bad (--skip-bad) leaves {bad}s out.")
        hint = "\n".join(hints)
        if self.count == 1:
            raise DataError(self._listed[0].message, hint=hint, where=self._listed[0].where)
        more = self.count > LISTED_FAULTS
        heading = f"more than {LISTED_FAULTS} {bad}s" if more else counted(self.count, bad)
        raise DataError("\n  ".join([f"{heading}:", *lines]), hint=hint, where=self._name)
