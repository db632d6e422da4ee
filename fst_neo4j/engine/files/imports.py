"""Makes a property graph in Neo4j the source of an ordinary load."""

import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import closing
from functools import partial
from typing import Any

from fst_neo4j.errors import DataError, LimitError, ServerError, quoted
from fst_neo4j.formats.importer import Reader
from fst_neo4j.formats.load_options import Options
from fst_neo4j.formats.property_graphs.elements import LONGEST_NUMBER_LIST, PropertyGraph
from fst_neo4j.formats.property_graphs.graph_reader import OPTIONS, read_property_graph
from fst_neo4j.formats.property_graphs.node_names import Key
from fst_neo4j.formats.tables.templates import listed
from fst_neo4j.store.bolt.addresses import checked_address
from fst_neo4j.store.bolt.connection import Address
from fst_neo4j.store.bolt.failures import Vanished
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.foreign.foreign_graph import ForeignGraph

MOST_NODES = 5_000_000
"""Their names are held in memory."""

_USERNAME, _PASSWORD = "FST_NEO4J_SOURCE_USERNAME", "FST_NEO4J_SOURCE_PASSWORD"
_ATTEMPTS = 3


def property_graph(
    dataset: Dataset,
    options: Mapping[str, Any],
    *,
    uri: str | None,
    auth: Any,
    database: str | None,
    labels: str | Iterable[str] | None,
    key: Key,
) -> Reader:
    """The source is read to its end before anything is written, or any lock taken."""
    if idle := sorted(Options.of(**options).given - {*OPTIONS}):
        raise DataError(
            f"{', '.join(idle)} cannot be used with a Neo4j graph",
            hint="To map it in another way, load the records of a Cypher query.",
        )
    chosen = _labels(labels)
    address, database = _locate(dataset, uri, auth, database)
    try:
        with closing(ForeignGraph(address, database, chosen, LONGEST_NUMBER_LIST)) as foreign:
            notes, copy = _copied(foreign, chosen)
    except ServerError as error:
        error.hint = _about_the_source(error.hint)
        raise
    return Reader(partial(read_property_graph, copy, notes, key))


def _copied(
    foreign: ForeignGraph, labels: Collection[str] | None
) -> tuple[list[Any], PropertyGraph]:
    for left in reversed(range(_ATTEMPTS)):
        try:
            _check_choice(foreign, labels)
            notes = foreign.neosemantics()
            return notes, PropertyGraph(foreign.nodes(), foreign.relationships())
        except Vanished:
            if not left:
                raise
    raise AssertionError


def _labels(labels: str | Iterable[str] | None) -> list[str] | None:
    if labels is None:
        return None
    names = (
        list(labels) if isinstance(labels, Iterable) and not isinstance(labels, str) else [labels]
    )
    if not names or not all(isinstance(it, str) for it in names):
        raise DataError(
            f"labels cannot be {quoted(labels)}", hint="Give some labels, or None for all nodes."
        )
    return names


def _locate(
    dataset: Dataset, uri: str | None, auth: Any, database: str | None
) -> tuple[Address, str | None]:
    """Our own credentials go to no other server."""
    own = dataset.connection.address
    if auth is None and uri and (password := os.environ.get(_PASSWORD)):
        auth = os.environ.get(_USERNAME) or "neo4j", password
    if uri and uri != own.uri:
        return checked_address(uri, auth), database
    address = own if auth is None else checked_address(own.uri, auth)
    return address, database or dataset.connection.database


def _about_the_source(hint: str | None) -> str | None:
    """The usual hints name the settings of the server that is written to."""
    return hint and (
        hint.replace("NEO4J_USERNAME", _USERNAME)
        .replace("NEO4J_PASSWORD", _PASSWORD)
        .replace("NEO4J_DATABASE", "database (--database)")
    )


def _check_choice(foreign: ForeignGraph, labels: Collection[str] | None) -> None:
    counts = foreign.label_counts()
    known = sorted({label for it in counts for label in it})
    if missing := [it for it in labels or () if it not in known]:
        hint = f"The labels are {listed(known)}." if known else "Check uri and database."
        raise DataError(f"no node has the label {quoted(missing[0])}", hint=hint)
    size = sum(n for it, n in counts.items() if labels is None or not it.isdisjoint(labels))
    if not size:
        raise DataError(
            "the database has no nodes to import, other than those of fst-neo4j itself",
            hint="Give the address of the Neo4j that holds your graph, or its database.",
        )
    if size > MOST_NODES:
        raise LimitError(
            f"there are {size:,} nodes, and an import takes at most {MOST_NODES:,}",
            hint="Choose some with labels (--labels), or load the records of a Cypher query.",
        )
