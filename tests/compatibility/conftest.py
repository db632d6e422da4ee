import pytest

from tests.compatibility.dumps import FORMAT_1, restore

CONSTRAINTS = {
    "fst_dataset_name": "(it:FstDataset) REQUIRE it.name",
    "fst_graph_name": "(it:FstGraph) REQUIRE (it.dataset, it.name)",
    "fst_vertex_key": "(it:FstVertex) REQUIRE (it.graph, it.key)",
}


@pytest.fixture(scope="session")
def restore_format_1(cypher):
    """Puts what the first release stored into the dataset of a `Database`, behind its back."""
    for name, rule in CONSTRAINTS.items():
        cypher(f"CREATE CONSTRAINT {name} IF NOT EXISTS FOR {rule} IS UNIQUE")
    return lambda db, sample=FORMAT_1: restore(cypher, db._dataset.name, sample / "stored.jsonl")
