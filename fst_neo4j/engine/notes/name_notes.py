"""Notes on predicates, vertices and literals that occur nowhere in the data."""

import difflib
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from operator import or_

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.bracket_notes import OF_LISTS, unread_pair
from fst_neo4j.engine.notes.kind_words import described
from fst_neo4j.engine.notes.note_text import MOST_NAMES, cut, shown
from fst_neo4j.errors import FstError
from fst_neo4j.functions.varieties import varieties
from fst_neo4j.literals.meanings import meaning
from fst_neo4j.model.names import graph_label, local_name
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.model.vocabulary import FUZZY, RDF
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import key_of
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed


def unknown_names(plan: Plan, dataset: Dataset) -> Iterator[str]:
    lookups, catalog = plan.lookups, plan.catalog
    # A pair looks for the encoding of paper 4 as well as for stored degrees, and one is enough.
    unknown = [it for it in lookups.unknown_predicates.items() if not it[0].startswith(FUZZY)]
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
        elif not holders and (graph.entries or not lookups.missing_graphs):
            yield _unknown(predicate, graph.predicates, catalog)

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
                yield _unknown(name, candidates, catalog)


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


def _unknown(iri: str, candidates: list[str], catalog: Catalog) -> str:
    by_name = {
        local_name(it).lower(): it for it in sorted(candidates, key=lambda it: it[:20] == iri[:20])
    }
    close = difflib.get_close_matches(local_name(iri).lower()[:200], by_name, n=1)
    suggestion = f" Did you mean {shown(by_name[close[0]], catalog)}?" if close else ""
    if "·" in iri or "⁺" in iri:
        suggestion = " In a path, write / for · and + for ⁺."
    return f"{shown(iri, catalog)} occurs nowhere in the graph.{suggestion}"
