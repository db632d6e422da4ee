"""Notes on predicates, vertices and literals that occur nowhere in the data."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import reduce
from itertools import chain, islice
from operator import or_
from urllib.parse import unquote

from fst_neo4j.compiler.algebra.analysis import contains, walk
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import ClaimPattern, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.bracket_notes import OF_LISTS, unread_pair
from fst_neo4j.engine.notes.kind_words import described
from fst_neo4j.engine.notes.note_text import MOST_NAMES, cut, shown
from fst_neo4j.errors import FstError
from fst_neo4j.functions.varieties import varieties
from fst_neo4j.literals.meanings import meaning
from fst_neo4j.model.names import graph_label, local_name
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.model.vocabulary import CLAIM_PROPERTIES, FUZZY, RDF, REIFIES
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import KEY_LENGTH, key_of
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.search.name_search import is_large, ranked

_MOST_GRAPHS_SEARCHED = 3


def unknown_names(plan: Plan, dataset: Dataset, text: str) -> Iterator[str]:
    """`text` is the request, in which a name may go on after a sign that ended it."""
    lookups, catalog = plan.lookups, plan.catalog
    # A pair looks for the encoding of paper 4 as well as for stored degrees, and one is enough.
    unknown = [it for it in lookups.unknown_predicates.items() if not it[0].startswith(FUZZY)]
    # An annotation looks for stored reifiers as well as for claims.
    if contains(plan.query.pattern, ClaimPattern):
        unknown = [it for it in unknown if it[0] != REIFIES]
    if unread := unread_pair(plan):
        yield unread
        unknown = [it for it in unknown if it[0] not in OF_LISTS]
    for predicate, graph in unknown[:MOST_NAMES]:
        holders = [
            graph_label(name) for name, it in catalog.graphs.items() if predicate in it.predicates
        ]
        if holders and not lookups.missing_graphs:
            yield (
                f"{shown(predicate, catalog)} does not occur in the graph that was asked, "
                f"but it does in {holders[0]}. Name that graph with FROM."
            )
        elif not holders and predicate in CLAIM_PROPERTIES:
            own = shown(predicate, catalog)
            yield f"No stored triple has {own}. Ask a claim for it: ?s ?p ?o {{| {own} ?x |}}."
        elif not holders and (graph.entries or not lookups.missing_graphs):
            yield _unknown(predicate, graph.predicates, catalog, text)

    names: dict[str, set[str]] = {}
    for name, ids in lookups.names.items():
        names.setdefault(str(plan.bound(name)), set()).update(ids)
    if unread:
        names.pop(RDF + "nil", None)
    sought = [{"name": it, "key": key_of(it), "graphs": sorted(ids)} for it, ids in names.items()]
    if sought:
        with suppress(FstError):
            for name, candidates in dataset.reader().run(
                fixed("notes/unknown_names"), {"sought": sought}
            ):
                alike = _same_words(name, names[name], catalog, dataset)
                yield _unknown(name, candidates, catalog, text, alike)


def _same_words(iri: str, ids: set[str], catalog: Catalog, dataset: Dataset) -> Iterator[str]:
    """Such as `ex:Andrew_Miller_(actor)` for `ex:andrew_miller`. A note creates no index."""
    runner, name = dataset.reader(), unquote(local_name(iri))
    for entry in islice(
        (it for it in catalog.graphs.values() if it.id in ids), _MOST_GRAPHS_SEARCHED
    ):
        indexed = is_large(runner, entry) and dataset.indexes.has_words(create=False)
        for found in ranked(runner, catalog, entry, name, 1, indexed=indexed, at_a_glance=True):
            if not found.startswith("_:") and len(found) <= KEY_LENGTH:
                yield found


def absent_literals(plan: Plan) -> Iterator[str]:
    """For a pattern whose object is a literal of a kind that its predicate never has."""
    graphs, notation = plan.catalog.graphs.values(), Notation(plan.catalog.prefixes)
    for triple in (it for it in walk(plan.query.pattern) if isinstance(it, Triple)):
        predicate, sought = triple.predicate, triple.object
        if triple.relation or not (isinstance(predicate, IRI) and isinstance(sought, Literal)):
            continue
        profiles = [it.predicates[predicate].objects for it in graphs if predicate in it.predicates]
        if profiles and not any(meaning(sought).kind in it.kinds for it in profiles):
            yield (
                f"No statement matches {cut(notation.triple(triple))}, since each object of "
                f"{shown(predicate, plan.catalog)} is "
                f"{described(varieties(reduce(or_, profiles)), None)}. A pattern needs the very "
                "same term, so write that, or compare a variable in a FILTER."
            )


def _unknown(
    iri: str, candidates: Collection[str], catalog: Catalog, text: str, alike: Iterable[str] = ()
) -> str:
    longer = (it for it in candidates if it.startswith(iri) and _is_cut_short(iri, it, text))
    by_name = {
        local_name(it).lower(): it for it in sorted(candidates, key=lambda it: it[:20] == iri[:20])
    }
    close = difflib.get_close_matches(local_name(iri).lower()[:200], by_name, n=1)
    meant = next(chain(sorted(longer, key=len, reverse=True), alike, map(by_name.get, close)), None)
    suggestion = f" Did you mean {shown(meant, catalog)}?" if meant else ""
    if "·" in iri or "⁺" in iri:
        suggestion = " In a path, write / for · and + for ⁺."
    return f"{shown(iri, catalog)} occurs nowhere in the graph.{suggestion}"


def _is_cut_short(read: str, stored: str, text: str) -> bool:
    """Whether the text has all of the stored name, such as `Apple_Inc.`, without its escapes."""
    rest = unquote(stored[len(read) :])
    return bool(rest) and not re.match(r"[\w:-]", rest) and local_name(read) + rest in text
