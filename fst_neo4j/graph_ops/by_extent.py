"""Set operations that compare equal triples by where and when they hold (paper 3).

Cypher cuts and joins the times. Python only names each distinct new time, and has Shapely decide
about the distinct places whose boxes leave a doubt. Blurred times are neither cut nor joined.
"""

from fst_neo4j.graph_ops import by_label
from fst_neo4j.graph_ops.blurred_extents import covers_place, covers_time, shared_place, shared_time
from fst_neo4j.graph_ops.building import derive_places, record_profiles
from fst_neo4j.graph_ops.kept_claims import follow_claims
from fst_neo4j.graph_ops.merging import merge_times, pool_equal
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.instants import axis_parameters, interval
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.reaches import OPEN_REACH, reach_of
from fst_neo4j.schema.storage import Record, place_of, place_record
from fst_neo4j.store.pages import pages
from fst_neo4j.store.write.pooling import Pooler
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write


def union(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    """A triple of both graphs has the earliest of its reference times throughout (Definition 5)."""
    staged = by_label.union(write, left, right)
    if staged.entry.axis:
        merge_times(write, staged)
        _share_references(write, staged, left, right)
        name_times(write, staged)
        # Two open times can merge into one that has no ends, which is no time.
        opened = [name for name, it in staged.entry.predicates.items() if OPEN_REACH in it.reaches]
        staged.entry = staged.entry.observing(dict.fromkeys(opened, PredicateProfile(untimed=True)))
    return staged


def intersection(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    staged = by_label.shared_vertices(write, left, right)
    staged.over(staged.entry.id, "operations/extent_intersection", left=left.id, right=right.id)
    settle_places(staged)
    if has_blurred_times(left) or has_blurred_times(right):
        settle_times(staged)
        pool_equal(write, staged)
    merge_times(write, staged)
    name_times(write, staged)
    follow_claims(write, staged, left, right)
    derive_places(staged, left, right)
    record_profiles(write, staged)
    return staged


def difference(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    staged = by_label.left_vertices(write, left, right)
    # A statement with no time may come out with one, on the right's axis.
    staged.entry = staged.entry.holding(axis=right.axis)
    operands = {"left": left.id, "right": right.id}
    for page in pages(staged.reader, left.id):
        [(doubts,)] = staged.read("operations/extent_doubts", **operands, **page)
        covers = {outer: _covered(outer, inners, left.effective_crs) for outer, inners in doubts}
        if has_blurred_times(left):
            [(doubts,)] = staged.read("operations/blurred_doubts", **operands, **page)
            for outer, inners in doubts:
                covers[outer] = {it: covers_time(_time(outer), _time(it)) for it in inners}
        staged.run(
            "operations/extent_difference",
            covers=covers,
            **operands,
            **page,
            **axis_parameters(staged.entry),
        )
    if right.axis:
        pool_equal(write, staged)
        name_times(write, staged)
    follow_claims(write, staged, left)
    staged.over(staged.entry.id, "operations/prune_vertices")
    derive_places(staged, left)
    record_profiles(write, staged)
    return staged


def name_times(write: Write, staged: StagedGraph) -> None:
    """Give the statements whose ends were computed the canonical text and reach of their time."""
    for page in pages(staged.reader, staged.entry.id) if staged.entry.axis else ():
        if unnamed := staged.read("operations/unnamed_times", **page)[0][0]:
            times = {f"{start}/{end}": interval(start, end) for start, end in unnamed}
            named = {
                label: [str(time), reach_of(time)]
                for label, time in times.items()
                if time.start is not None or time.end is not None
            }
            found = {
                write.catalog.predicates[name]: PredicateProfile(reaches=frozenset(reaches))
                for name, reaches in staged.run("operations/name_times", named=named, **page)
            }
            staged.entry = staged.entry.observing(found)


def settle_places(staged: StagedGraph) -> None:
    """Give the statements that list several places the part that those share, or remove them."""
    for page in pages(staged.reader, staged.entry.id) if staged.entry.crs else ():
        if lists := staged.read("operations/unsettled_places", **page)[0][0]:
            shared = {"".join(texts): _shared(texts, staged.entry.effective_crs) for texts in lists}
            staged.run("operations/settle_places", shared=shared, **page)


def has_blurred_times(entry: GraphEntry) -> bool:
    return any(it.blurs.of_times for it in entry.predicates.values())


def settle_times(staged: StagedGraph) -> None:
    """Give the statements that list times, of which one is blurred, the part that those share."""
    for page in pages(staged.reader, staged.entry.id):
        if lists := staged.read("operations/unsettled_times", **page)[0][0]:
            times = {";".join(texts) + ";": shared_time([*map(_time, texts)]) for texts in lists}
            shared = {label: [time.text, reach_of(time)] for label, time in times.items()}
            staged.run("operations/settle_times", shared=shared, **page)


def _time(text: str) -> Interval:
    time = interval(*text.split("|")) if "|" in text else parse_time(text)
    assert time is not None
    return time


def _share_references(
    write: Write, staged: StagedGraph, left: GraphEntry, right: GraphEntry
) -> None:
    """A claim of degree 0 gives a statement the reference, and leaves its history as it is."""
    for page in pages(staged.reader, staged.entry.id):
        [(rows,)] = staged.read("operations/share_attributes", left=left.id, right=right.id, **page)
        claims = {element: [Evidence(0.0, parse_time(text))] for element, text in rows}
        Pooler(write.catalog).add(staged.run, claims)


def _shared(texts: list[str], crs: str) -> Record | None:
    # Crossing points are rounded, so a fixed order keeps the operands' order from showing.
    shared = shared_place([place_of(text, crs) for text in sorted(texts)])
    return place_record(shared) if shared else None


def _covered(outer: str, inners: list[str], crs: str) -> dict[str, bool]:
    region = place_of(outer, crs)
    return {inner: True for inner in inners if covers_place(region, place_of(inner, crs))}
