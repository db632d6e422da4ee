"""Verifies what the stored format promises, and words what it finds."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields

from fst_neo4j.errors import DataError, quoted, warn_caller
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import PLANAR, WGS84
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.catalog_nodes import read_catalog
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.integrity import value_checks as values
from fst_neo4j.store.integrity.claim_checks import claim_problems
from fst_neo4j.store.integrity.label_checks import outdated
from fst_neo4j.store.integrity.orphans import orphans
from fst_neo4j.store.page_groups import Group, page_groups, read_group
from fst_neo4j.store.profiling import Found, add_profiles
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
        catalog = _stored_catalog(dataset)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        return [f"the catalog cannot be read ({type(error).__name__}: {error})"]
    if not catalog.graphs:
        headless = dataset.reader().run(fixed("check/headless"), {"dataset": dataset.name})[0][0]
        return ["the catalog has graphs, but the dataset's own node is gone"] if headless else []
    problems = _missing_constraints(dataset)
    if next(_dataset_problems(dataset, catalog), None):
        # A write may have been half seen. Only what is still there while writers wait is damage.
        with dataset.writing(doing="a check"):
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
    entries = {it.id: it for it in catalog.graphs.values() if _is_readable(it)}
    findings: dict[str, list[Finding]] = defaultdict(list)
    profiles: Found = {graph: {} for graph in entries}
    for group in page_groups(runner, list(entries)):
        for graph, finding in _findings(runner, catalog, entries, group):
            findings[graph].append(finding)
        for graph in {page["graph"] for page in group} & findings.keys():
            findings[graph] = _summed(findings[graph])
        add_profiles(profiles, runner, group)
    for entry in catalog.graphs.values():
        problems = ["the catalog gives it an unknown CRS or time axis"]
        if _is_readable(entry):
            found = _summed([*findings[entry.id], *_label_findings(runner, catalog, entry)])
            problems = [
                *map(_worded, found),
                *_profile_problems(catalog, entry, profiles[entry.id]),
            ]
        if (entry.name or "") in contested:
            problems.append("its data is also another graph's, or is marked for removal")
        yield from (f"{graph_label(entry.name)}: {problem}" for problem in problems)


def _is_readable(entry: GraphEntry) -> bool:
    return entry.crs in (None, WGS84, PLANAR) and entry.axis in (None, DATES, TICKS)


def _summed(findings: Iterable[Finding]) -> list[Finding]:
    """One for each kind of damage, with its first example."""
    counts: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], str] = {}
    for what, problem, count, example in findings:
        counts[what, problem] += count
        examples.setdefault((what, problem), example)
    return [(*kind, count, examples[kind]) for kind, count in counts.items()]


def _worded(finding: Finding) -> str:
    what, problem, count, example = finding
    more = f" and {count - 1:,} more" if count > 1 else ""
    return f"{what} {example}{more}: {problem}"


def _of_statement(catalog: Catalog, problem: str, count: int, triple: Sequence[str]) -> Finding:
    subject, type_name, object_ = triple
    terms = (subject, catalog.predicates.get(type_name, type_name), object_)
    return "statement", problem, count, " ".join(map(quoted, terms))


def _findings(
    runner: Runner, catalog: Catalog, entries: Mapping[str, GraphEntry], group: Group
) -> Iterator[tuple[str, Finding]]:
    """Each with the id of its graph."""
    [(pages,)] = read_group(runner, group, "check/vertices", names=storage.VERTEX_PROPERTIES)
    for graph, rows in pages:
        keys = set()
        for pairs, is_literal, places in rows:
            stored = values.properties(pairs)
            problems = list(values.vertex_problems(entries[graph], stored, is_literal, places))
            # The constraint is not proof: see staging/copy_vertices.
            if (key := stored[storage.KEY]) in keys:
                problems.insert(0, _STATEMENT_RULES["duplicate"])
            keys.add(key)
            yield from ((graph, ("vertex", problem, 1, quoted(key))) for problem in problems)
    broken = read_group(runner, group, "check/statements", predicates=catalog.predicates)
    for graph, rule, count, triple in broken:
        yield graph, _of_statement(catalog, _STATEMENT_RULES[rule], count, triple)
    [(listing,)] = read_group(runner, group, "check/claims", names=storage.CLAIM_PROPERTIES)
    for graph, triple, *claims in listing:
        for problem in claim_problems(entries[graph], *claims):
            yield graph, _of_statement(catalog, problem, 1, triple)
    for (rows,) in read_group(runner, group, "check/extents", groups=values.OF_EXTENT):
        for graph, pairs, count, triple in rows:
            for problem in values.extent_problems(entries[graph], values.properties(pairs)):
                yield graph, _of_statement(catalog, problem, count, triple)


def _label_findings(runner: Runner, catalog: Catalog, entry: GraphEntry) -> Iterator[Finding]:
    # A statement that cannot be read is reported by the other checks.
    with suppress(DataError, KeyError):
        for it in outdated(StoredLabels(runner, catalog, entry)):
            if isinstance(it, str):
                yield "vertex", _OUTDATED, 1, quoted(it)
            else:
                yield _of_statement(catalog, _OUTDATED, 1, it)


def _profile_problems(
    catalog: Catalog, entry: GraphEntry, found: Mapping[str, PredicateProfile]
) -> Iterator[str]:
    """Queries drop the work for what a profile rules out, so a narrow one gives wrong answers."""
    for predicate in sorted(it for it in entry.predicates if it not in catalog.types):
        yield f"the catalog has no relationship type for {quoted(predicate)}"
    for type_name, actual in sorted(found.items()):
        predicate = catalog.predicates.get(type_name, type_name)
        if (listed := entry.predicates.get(predicate)) is None:
            yield f"it has statements of {quoted(predicate)}, which the catalog does not list"
        elif actual != listed and (needed := listed | actual) != listed:
            names = [
                it.name
                for it in fields(listed)
                if getattr(needed, it.name) != getattr(listed, it.name)
            ]
            yield f"the catalog's facts on {quoted(predicate)} are too narrow: {', '.join(names)}"
