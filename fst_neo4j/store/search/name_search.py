"""Ranks a graph's vertices by how well their names and labels fit some words."""

import re

from fst_neo4j.model.names import local_name
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.words import BETWEEN_PARTS, words_of
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed, is_plain_type

# Below this many vertices, reading them all is as quick as an index.
INDEXED_FROM = 5_000
_GLANCE = 50_000
_SAME_NAME = 1
"""The worst rank at which a name is the one sought, but for what qualifies it."""
_EVERY = 2**62
_LABEL = re.compile(r".*(?:label|name|title|alias|nick)(?:e?s)?(?: (?!id)[a-z]{2}| alt| long)?")
_NO_TYPE = "fst_no_label"  # That of a statement has two underscores in a row.


def is_large(runner: Runner, entry: GraphEntry) -> bool:
    parameters = {"graph": entry.id, "most": INDEXED_FROM}
    return bool(runner.run(fixed("search/count_up_to"), parameters)[0][0] == INDEXED_FROM)


def ranked(
    runner: Runner,
    catalog: Catalog,
    entry: GraphEntry,
    text: str,
    count: int,
    *,
    indexed: bool,
    at_a_glance: bool = False,
) -> dict[str, str]:
    """The keys of the best, each with the label that it was found by, or an empty text.

    `at_a_glance` it takes only whole names, and without the index reads only so many vertices.
    """
    words = words_of(text, is_iri=False).replace(BETWEEN_PARTS, " ").split()
    if not words:
        return {}
    statement = fixed(
        "search/ranked",
        candidates=fixed("search/by_words" if indexed else "search/by_keys"),
        types="|".join(f"`{it}`" for it in _label_types(catalog, entry) or [_NO_TYPE]),
    )
    parameters = {
        "graph": entry.id,
        "words": words,
        "longest": max(reversed(words), key=len),
        "phrase": " ".join(words),
        "joined": "".join(words),
        "typed": text.strip().replace("_", " ").lower(),
        "count": count,
        "most": _GLANCE if at_a_glance else _EVERY,
        "worst": _SAME_NAME if at_a_glance else _EVERY,
    }
    return dict(runner.run(statement, parameters)[0][0])


def _label_types(catalog: Catalog, entry: GraphEntry) -> list[str]:
    """By their local names, so that those of every vocabulary and of a table's headers count."""
    labels = (it for it in entry.predicates if _LABEL.fullmatch(_plain(local_name(it))))
    return sorted(filter(is_plain_type, (catalog.types[it] for it in labels)))


def _plain(name: str) -> str:
    return words_of(name, is_iri=True).replace(BETWEEN_PARTS, " ")
