"""`storage` declares all that the format names, and the codecs keep to it."""

import json
import re

import pytest

from fst_neo4j.resources import folder
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog_codec import decode_catalog, encode_dataset, encode_graph
from fst_neo4j.store.fixed_cypher import fixed
from tests.compatibility.dumps import FORMAT_1

STORED = [json.loads(it) for it in (FORMAT_1 / "stored.jsonl").read_text("utf-8").splitlines()]
FILES = sorted(folder("cypher").rglob("*.cypher"))


def properties_of(label):
    return [it["properties"] for it in STORED if label in it.get("labels", ["statement"])]


def test_the_frozen_sample_has_only_declared_properties():
    newer = storage.GRAPH, storage.REACH, storage.INHERITED, *storage.CLAIM_PROPERTIES
    assert set().union(*properties_of("statement"), newer) == set(storage.STATEMENT_PROPERTIES)
    assert set().union(*properties_of(storage.VERTEX_LABEL)) <= set(storage.VERTEX_PROPERTIES)
    of_graphs = "statistics", "tick", "vertex_blurs"
    assert set().union(*properties_of(storage.GRAPH_LABEL), of_graphs) == set(
        storage.GraphNode.__annotations__
    )


def test_a_catalog_is_written_as_the_first_release_wrote_it():
    [dataset], graphs = properties_of(storage.DATASET_LABEL), properties_of(storage.GRAPH_LABEL)
    catalog = decode_catalog(dataset, graphs)
    assert encode_dataset(catalog).items() <= (dataset | {"strdfs": None}).items()
    for entry, stored in zip(catalog.graphs.values(), graphs, strict=True):
        written = {name: it for name, it in encode_graph(entry).items() if it is not None}
        assert written | {"dataset": stored["dataset"]} == stored


def test_the_fixed_cypher_uses_only_declared_labels():
    declared = {it for name, it in vars(storage).items() if name.endswith("_LABEL")}
    used = {it for file in FILES for it in re.findall(r"Fst\w+", file.read_text("utf-8"))}
    assert used - declared == {"FstDraft"}, "that one is format 1's"


@pytest.mark.parametrize(
    ("variable", "declared"),
    [
        ("dataset", storage.DatasetNode.__annotations__),
        ("marker", storage.MarkerNode.__annotations__),
        ("vertex", storage.VERTEX_PROPERTIES),
        # While a graph is staged, a statement may list the `places` that are yet to be intersected.
        ("statement", (*storage.STATEMENT_PROPERTIES, "places")),
    ],
)
def test_the_fixed_cypher_uses_only_declared_properties(variable, declared):
    texts = "".join(file.read_text("utf-8") for file in FILES)
    used = set(re.findall(rf"\b{variable}\.([a-z_]+)", texts))
    assert used and used <= set(declared)


def test_attributes_reach_the_fixed_cypher_only_through_fragments():
    for file in FILES:
        assert not set(re.findall(r"\w+", file.read_text("utf-8"))) & set(storage.ATTRIBUTES), file


def test_inside_a_transaction_no_statement_commits_in_batches():
    slots = dict.fromkeys(("type", "types", "candidates"), "T")
    for file in FILES:
        text = fixed(f"{file.parent.name}/{file.stem}", batched=False, **slots)
        assert "IN TRANSACTIONS" not in text and "%" not in text, file
