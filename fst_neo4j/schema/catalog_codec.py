"""A catalog as the properties of its nodes, and back."""

import json
import marshal
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.blur_bounds import Blurs
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import WITH_DIMENSIONS, PredicateProfile, TermProfile, shared
from fst_neo4j.schema.statistics_codec import decode_statistics, encode_statistics
from fst_neo4j.schema.storage import DatasetNode, GraphNode, StoredProfile, StoredTermProfile

_REMEMBERED = 1 << 12


def decode_catalog(dataset: DatasetNode, graphs: Iterable[GraphNode]) -> Catalog:
    return Catalog(
        dataset.get("version"),
        {entry.name: entry for entry in map(_entry, graphs)},
        json.loads(dataset.get("prefixes", "{}")),
        json.loads(dataset.get("types", "{}")),
        frozenset(dataset.get("strdfs", ())),
    )


def encode_dataset(catalog: Catalog) -> dict[str, object]:
    """The part of a `DatasetNode` that a write changes."""
    return {
        "version": catalog.version,
        "prefixes": json.dumps(catalog.file_prefixes),
        "types": json.dumps(catalog.types),
        "strdfs": sorted(catalog.other_strdfs) or None,
    }


def encode_graph(entry: GraphEntry) -> GraphNode:
    return GraphNode(
        name=str(entry.name or ""),
        id=entry.id,
        crs=entry.crs,
        axis=entry.axis,
        vertex_shapes=entry.vertex_shapes,
        vertex_blurs=list(entry.vertex_blurs) if entry.vertex_blurs else None,
        predicates=json.dumps({iri: _stored(it) for iri, it in entry.predicates.items()}),
        statistics=encode_statistics(entry.statistics),
    )


def _entry(stored: GraphNode) -> GraphEntry:
    profiles = {iri: _known(it) for iri, it in json.loads(stored["predicates"]).items()}
    statistics = decode_statistics(stored.get("statistics"))
    return GraphEntry(
        IRI(stored["name"]) if stored["name"] else None,
        stored["id"],
        stored.get("crs"),
        stored.get("axis"),
        profiles,
        stored["vertex_shapes"],
        {iri: it for iri, it in statistics.items() if iri in profiles},
        Blurs(*stored.get("vertex_blurs") or ()),
    )


@lru_cache(maxsize=_REMEMBERED)
def _stored(profile: PredicateProfile) -> Any:
    stored = StoredProfile(
        subjects=_stored_terms(profile.subjects),
        objects=_stored_terms(profile.objects),
        weakest=profile.weakest,
        degrees=None if profile.degrees is None else sorted(profile.degrees),
        placed=profile.placed,
        shapes=profile.shapes,
        timed=profile.timed,
        repeats=profile.repeats,
        all_placed=not profile.unplaced,
        all_timed=not profile.untimed,
        sourced=profile.sourced,
        typed_provenances=profile.typed_provenances,
    )
    if profile.reaches:
        stored["reaches"] = sorted(profile.reaches)
    if profile.blurs:
        stored["blurs"] = list(profile.blurs)
    return _without_false(stored)


def _stored_terms(profile: TermProfile) -> Any:
    stored = StoredTermProfile(
        kinds=sorted(profile.kinds),
        digits=profile.digits,
        scale=profile.scale,
        wide=profile.wide,
        long=profile.long,
        shapes=profile.shapes,
        remote=profile.remote,
    )
    if profile.dimensions:
        stored["dimensions"] = sorted(profile.dimensions)
    if profile.inner:
        stored["inner"] = _stored_terms(profile.inner)
    if profile.blurs:
        stored["blurs"] = list(profile.blurs)
    return _without_false(stored)


def _without_false(stored: StoredProfile | StoredTermProfile) -> dict[str, object]:
    return {name: value for name, value in stored.items() if value is not False}


def _known(stored: StoredProfile) -> PredicateProfile:
    """Thousands of graphs or predicates have few different profiles, so each is decoded once."""
    return _unmarshalled(marshal.dumps(stored, 2))  # type: ignore[arg-type]


@lru_cache(maxsize=_REMEMBERED)
def _unmarshalled(stored: bytes) -> PredicateProfile:
    return shared(_profile(marshal.loads(stored)))


def _profile(stored: StoredProfile) -> PredicateProfile:
    return PredicateProfile(
        _terms(stored["subjects"]),
        _terms(stored["objects"]),
        stored["weakest"],
        None if stored["degrees"] is None else frozenset(stored["degrees"]),
        placed=stored.get("placed", False),
        shapes=stored.get("shapes", False),
        timed=stored.get("timed", False),
        repeats=stored.get("repeats", False),
        unplaced=not stored.get("all_placed", False),
        untimed=not stored.get("all_timed", False),
        reaches=frozenset(stored.get("reaches", ())),
        sourced=stored.get("sourced", False),
        typed_provenances=stored.get("typed_provenances", False),
        blurs=Blurs(*stored.get("blurs", ())),
    )


def _terms(stored: StoredTermProfile) -> TermProfile:
    kinds = frozenset(map(Kind, stored["kinds"]))
    dimensions = stored.get("dimensions", None if kinds & WITH_DIMENSIONS else [])
    return TermProfile(
        kinds,
        stored["digits"],
        stored["scale"],
        wide=stored.get("wide", False),
        long=stored.get("long", False),
        remote=stored.get("remote", False),
        dimensions=None if dimensions is None else frozenset(dimensions),
        shapes=stored.get("shapes", False),
        inner=_terms(stored["inner"]) if "inner" in stored else None,
        blurs=Blurs(*stored.get("blurs", ())),
    )
