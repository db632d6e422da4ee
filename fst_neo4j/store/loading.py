"""Adds a stream of statements and vertices to a dataset, wholly or not at all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice

from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.batches import Batch
from fst_neo4j.store.write import Write
from fst_neo4j.store.writer import DraftWriter, write_in_place

Addition = tuple[IRI | None, Assertion | Vertex]
"""The name of a graph, and something to add to it."""

# One transaction holds this many with ease. More go through drafts.
IN_PLACE_LIMIT = 50_000
BATCH_SIZE = 10_000


def add_all(
    write: Write, additions: Iterable[Addition], replacing: Sequence[IRI | None] = ()
) -> None:
    """The graphs in `replacing` lose what they held, and keep their CRS."""
    stream = iter(additions)
    first = list(islice(stream, IN_PLACE_LIMIT + 1))
    emptied = {name: GraphEntry(name, crs=write.graph(name).crs) for name in replacing}

    if len(first) <= IN_PLACE_LIMIT:
        entries = {name: emptied.get(name) or write.graph(name) for name in {it[0] for it in first}}
        batches = {name: _batch(entries[name], items) for name, items in _by_graph(first).items()}
        for name, batch in batches.items():
            batch.admitted_to(entries[name])
        _empty(write, emptied)
        for name, batch in batches.items():
            write_in_place(write, entries[name], batch)
    else:
        writers = _write_drafts(write, chain(_drained(first), stream), emptied)
        drafts = [writer.finish() for writer in writers]
        _empty(write, emptied)
        for draft in drafts:
            write.publish(draft)


def _write_drafts(
    write: Write, stream: Iterator[Addition], emptied: dict[IRI | None, GraphEntry]
) -> list[DraftWriter]:
    """Python reads the next batch while Neo4j writes the last."""
    writers: dict[IRI | None, DraftWriter] = {}
    pending: Future[None] | None = None
    with ThreadPoolExecutor(max_workers=1) as background:
        while chunk := list(islice(stream, BATCH_SIZE)):
            for name, items in _by_graph(chunk).items():
                entry = emptied.get(name) or write.graph(name)
                batch = _batch(writers[name].entry if name in writers else entry, items)
                if pending:
                    pending.result()
                if name not in writers:
                    stored = name in write.catalog.graphs and name not in emptied
                    draft = write.copy(entry, name) if stored else write.draft(entry)
                    writers[name] = DraftWriter(write, draft)
                pending = background.submit(writers[name].add, batch)
        if pending:
            pending.result()
    return list(writers.values())


def _empty(write: Write, emptied: dict[IRI | None, GraphEntry]) -> None:
    for name, entry in emptied.items():
        write.drop(name)
        write.record(entry)


def _drained(items: list[Addition]) -> Iterator[Addition]:
    """Hands the items out, and lets go of each."""
    items.reverse()
    while items:
        yield items.pop()


def _by_graph(additions: list[Addition]) -> dict[IRI | None, list[Assertion | Vertex]]:
    grouped: dict[IRI | None, list[Assertion | Vertex]] = defaultdict(list)
    for name, item in additions:
        grouped[name].append(item)
    return grouped


def _batch(entry: GraphEntry, items: list[Assertion | Vertex]) -> Batch:
    batch = Batch(entry.effective_crs)
    batch.extend(items)
    return batch
