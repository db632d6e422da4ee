"""Verifies what the stored format promises, and words what it finds."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields

from fst_neo4j.errors import DataError, quoted, warn_caller
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import PLANAR, WGS84
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.store.catalog_nodes import read_catalog
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.integrity import value_checks as values
from fst_neo4j.store.integrity.label_checks import outdated
from fst_neo4j.store.integrity.orphans import orphans
from fst_neo4j.store.pages import read_pages
from fst_neo4j.store.profiling import profile_graph
from fst_neo4j.store.stored_labels import StoredLabels

_CONSTRAINTS = ("fst_dataset_name", "fst_graph_name", "fst_vertex_key")
_STATEMENT_RULES = {
    "degree": "the degree is not a number from 0 to 1",
    "above": "the degree is above that of an end",
    "literal": "the subject is a literal",
    "keyless": "the object has no key",
    "misfiled": "its property `graph` is missing, or is not that of its ends",
    "crossing": "the object is a vertex of another graph",
    "duplicate": "it is stored more than once",
}

_OUTDATED = "what it has inherited is not what its stRDFS labels give"

Finding = tuple[str, str, int, str]
"""What is damaged (a vertex or a statement), how, how many of them, and an example."""


def check(dataset: Dataset) -> list[str]:
    """The dataset's problems. Vertices that belong to no dataset at all draw a warning."""
    problems = _problems(dataset)
    # A damaged catalog cannot say what it owns.
    if not problems:
        warn_caller(*orphans(dataset))
    return problems


def _problems(dataset: Dataset) -> list[str]:
    if write := dataset.current_write:
        return list(_dataset_problems(dataset, write.catalog))
    try:
        catalog = dataset.catalog()
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        return [f"the catalog cannot be read ({type(error).__name__}: {error})"]
    if not catalog.graphs:
        headless = dataset.reader().run(fixed("check/headless"), {"dataset": dataset.name})[0][0]
        return ["the catalog has graphs, but the dataset's own node is gone"] if headless else []
    problems = _missing_constraints(dataset)
    if next(_dataset_problems(dataset, catalog), None):
        # A write may have been half seen. Only what is still there while writers wait is damage.
        with dataset.writing():
            problems += _dataset_problems(dataset, _stored_catalog(dataset))
    return problems


def _stored_catalog(dataset: Dataset) -> Catalog:
    """Not the cached one, which damage that left the version alone would not have reached."""
    return read_catalog(dataset.reader(), dataset.name) or dataset.catalog()


def _missing_constraints(dataset: Dataset) -> list[str]:
    present = dataset.connection.reads().run(fixed("schema/list"), {})[0][0]
    return [f"the constraint {name} is missing" for name in _CONSTRAINTS if name not in present]


def _dataset_problems(dataset: Dataset, catalog: Catalog) -> Iterator[str]:
    runner = dataset.current_write.reader if dataset.current_write else dataset.reader()
    [(contested,)] = runner.run(fixed("check/contested"), {"dataset": dataset.name})
    if len(catalog.predicates) < len(catalog.types):
        yield "the catalog gives two predicates the same relationship type"
    for entry in catalog.graphs.values():
        problems = list(_graph_problems(runner, catalog, entry))
        if (entry.name or "") in contested:
            problems.append("its data is also another graph's, or is marked for removal")
        yield from (f"{graph_label(entry.name)}: {problem}" for problem in problems)


def _graph_problems(runner: Runner, catalog: Catalog, entry: GraphEntry) -> Iterator[str]:
    if entry.crs not in (None, WGS84, PLANAR) or entry.axis not in (None, DATES, TICKS):
        yield "the catalog gives it an unknown CRS or time axis"
        return
    counts: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], str] = {}
    for what, problem, count, example in _findings(runner, catalog, entry):
        counts[what, problem] += count
        examples.setdefault((what, problem), example)
    for (what, problem), count in counts.items():
        more = f" and {count - 1:,} more" if count > 1 else ""
        yield f"{what} {examples[what, problem]}{more}: {problem}"
    yield from _profile_problems(catalog, entry, profile_graph(runner, entry.id))


def _findings(runner: Runner, catalog: Catalog, entry: GraphEntry) -> Iterator[Finding]:
    def statement(problem: str, count: int, triple: Sequence[str]) -> Finding:
        subject, type_name, object_ = triple
        terms = (subject, catalog.predicates.get(type_name, type_name), object_)
        return "statement", problem, count, " ".join(map(quoted, terms))

    graph = entry.id
    for (rows,) in read_pages(
        runner, graph, "check/vertices", graph=graph, names=storage.VERTEX_PROPERTIES
    ):
        keys = set()
        for pairs, is_literal, places in rows:
            stored = values.properties(pairs)
            # The constraint is not proof: see staging/copy_vertices.
            if stored[storage.KEY] in keys:
                yield "vertex", _STATEMENT_RULES["duplicate"], 1, quoted(stored[storage.KEY])
            keys.add(stored[storage.KEY])
            for problem in values.vertex_problems(entry, stored, is_literal, places):
                yield "vertex", problem, 1, quoted(stored[storage.KEY])
    for rule, count, triple in read_pages(
        runner, graph, "check/statements", graph=graph, predicates=catalog.predicates
    ):
        yield statement(_STATEMENT_RULES[rule], count, triple)
    for (rows,) in read_pages(runner, graph, "check/extents", graph=graph, groups=values.OF_EXTENT):
        for pairs, count, triple in rows:
            for problem in values.extent_problems(entry, values.properties(pairs)):
                yield statement(problem, count, triple)
    # A statement that cannot be read has been reported above.
    with suppress(DataError, KeyError):
        for it in outdated(StoredLabels(runner, catalog, entry)):
            is_vertex = isinstance(it, str)
            yield ("vertex", _OUTDATED, 1, quoted(it)) if is_vertex else statement(_OUTDATED, 1, it)


def _profile_problems(
    catalog: Catalog, entry: GraphEntry, found: Mapping[str, PredicateProfile]
) -> Iterator[str]:
    """Queries drop the work for what a profile rules out, so a narrow one gives wrong answers."""
    for predicate in sorted(entry.predicates.keys() - catalog.types.keys()):
        yield f"the catalog has no relationship type for {quoted(predicate)}"
    for type_name, actual in sorted(found.items()):
        predicate = catalog.predicates.get(type_name, type_name)
        if (listed := entry.predicates.get(predicate)) is None:
            yield f"it has statements of {quoted(predicate)}, which the catalog does not list"
        elif (needed := listed | actual) != listed:
            names = [
                it.name
                for it in fields(listed)
                if getattr(needed, it.name) != getattr(listed, it.name)
            ]
            yield f"the catalog's facts on {quoted(predicate)} are too narrow: {', '.join(names)}"
