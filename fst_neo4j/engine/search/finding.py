"""Finds the vertices of a graph by name or label."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote

from fst_neo4j.compiler.syntax.spellings import in_a_query
from fst_neo4j.errors import LimitError, QueryError, quoted
from fst_neo4j.model.names import local_name
from fst_neo4j.model.statements import Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key
from fst_neo4j.schema.words import LONGEST
from fst_neo4j.store import reading
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.search.name_search import is_large, ranked
from fst_neo4j.store.snapshots import Snapshot

USUAL_LIMIT = 20
HIGHEST_LIMIT = 100_000

_IRI = re.compile(r"<?([A-Za-z][A-Za-z0-9+.\-]*://[^\s<>]+|urn:[^\s<>]+)>?")


class Found(NamedTuple):
    vertex: Vertex
    spelling: str
    """As a query would name it."""
    label: str
    """The one that it was found by. Empty if that was its name."""


def find(dataset: Dataset, graph: IRI | None, text: str, limit: int) -> list[Found]:
    """Best first."""
    _check(text, limit)

    def read(snapshot: Snapshot, entry: GraphEntry) -> list[Found]:
        runner, catalog = snapshot.runner, snapshot.catalog
        # An index cannot be created while this thread's own write is open.
        indexed = is_large(runner, entry) and dataset.indexes.has_words(create=not snapshot.write)
        sought = _name_in(text, catalog.prefixes)
        labels = ranked(runner, catalog, entry, sought, limit, indexed=indexed)
        vertices = {key(it.term): it for it in reading.vertices_at(runner, entry, list(labels))}
        # One may be gone, if a commit overlaps. The read is then run again.
        best = [(vertices[it], label) for it, label in labels.items() if it in vertices]
        return [Found(it, in_a_query(it.term, catalog.prefixes), label) for it, label in best]

    return reading.read_graph(dataset, graph, read)


def _check(text: object, limit: object) -> None:
    if not isinstance(text, str):
        raise QueryError(
            f"a name to find is text, not {type(text).__name__}", hint='Give one such as "paris".'
        )
    if len(text) > LONGEST:
        raise LimitError(
            f"the name to find is longer than {LONGEST} characters", hint="Give a few of its words."
        )
    if not isinstance(limit, int) or isinstance(limit, bool) or limit < 0:
        raise QueryError(f"the limit {quoted(limit)} is not a count", hint="Give one such as 20.")
    if limit > HIGHEST_LIMIT:
        raise LimitError(
            f"the limit is above {HIGHEST_LIMIT:,}", hint="Use a query to list more vertices."
        )


def _name_in(text: str, prefixes: Mapping[str, str]) -> str:
    """A pasted IRI or prefixed name is sought by its local name."""
    text = text.strip().encode(errors="replace").decode()
    prefix, colon, local = text.partition(":")
    if found := _IRI.fullmatch(text):
        return unquote(local_name(found[1]))
    return unquote(local) if colon and prefix in prefixes and " " not in local else text
