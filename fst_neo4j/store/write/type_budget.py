"""Rations relationship types. Neo4j has a fixed number for the whole database, and frees none."""

from collections.abc import Iterable, Iterator
from itertools import chain

from fst_neo4j.errors import LimitError, quoted
from fst_neo4j.model.statements import Addition, Vertex
from fst_neo4j.spool import Spool
from fst_neo4j.store.write.transaction import Write

NEO4J_TYPES = 65_535
RESERVED_TYPES = 10_000
"""Left for whatever else the database's owner keeps there."""
MOST_NEW_TYPES = 10_000
"""For one operation."""
UNVETTED_PREDICATES = 200
"""A stream may bring this many new ones before the rest of it has been seen."""

Chunks = Iterator[list[Addition]]


def check_room(write: Write, predicates: Iterable[str]) -> None:
    """Refuses predicates whose types the database cannot spare. It creates nothing."""
    missing = [it for it in predicates if it not in write.catalog.types]
    if not missing:
        return
    types = write.catalog.with_types(missing).types
    [(may_list,)] = write.read("types/may_list")
    [(used, known)] = write.read(
        "types/every" if may_list else "types/in_use",
        batch={"wanted": {types[it]: True for it in missing}},
    )
    new, left = len(missing) - known, max(0, NEO4J_TYPES - RESERVED_TYPES - used)
    if new <= min(left, MOST_NEW_TYPES):
        return
    need = f"predicates such as {quoted(missing[-1])} need at least {new:,} new relationship types"
    if new > left:
        raise LimitError(
            f"{need}, and the Neo4j database can spare {left:,}",
            hint=f"It has had {used:,} of its {NEO4J_TYPES:,}, never frees one, and keeps "
            f"{RESERVED_TYPES:,} for other uses. Use fewer predicates, or a new database.",
        )
    raise LimitError(
        f"{need}, and one operation may create {MOST_NEW_TYPES:,}",
        hint=f"A Neo4j database has {NEO4J_TYPES:,} for all its data, and never frees one. Use "
        "fewer predicates, for example by giving a list's members their positions as values.",
    )


def vetted(write: Write, chunks: Chunks) -> Chunks:
    """The same chunks. Once they bring many new predicates, all are counted before more pass.

    Otherwise the early batches of a load that is refused would have used their types up.
    """
    new: dict[str, None] = {}
    known = write.catalog.types

    def note(chunk: list[Addition]) -> list[Addition]:
        predicates = (it[0][1] for _, it in chunk if not isinstance(it, Vertex))
        new.update(dict.fromkeys(it for it in predicates if it not in known))
        if len(new) > NEO4J_TYPES:
            check_room(write, new)
        return chunk

    noted = map(note, chunks)
    for chunk in noted:
        if len(new) > UNVETTED_PREDICATES:
            break
        yield chunk
    else:
        return
    spool = Spool()
    for held in chain([chunk], noted):
        spool.add(held)
    check_room(write, new)
    yield from map(list, spool.chunks())
