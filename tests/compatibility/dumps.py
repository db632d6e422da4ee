"""A dataset's nodes and relationships as JSON lines, moved by plain Cypher and not by the package.

When a new format is released, freeze a sample of it beside the old ones:

    python -m tests.compatibility.dumps tests/compatibility/format_2
"""

import json
import secrets
import sys
from pathlib import Path

import fst_neo4j

FORMAT_1 = Path(__file__).with_name("format_1")

_PROPERTIES = """[name IN keys(it) | [name, CASE
    WHEN it[name] IS :: POINT THEN {point: [it[name].x, it[name].y, it[name].srid]}
    WHEN it[name] IS :: ZONED DATETIME THEN {datetime: toString(it[name])}
    ELSE it[name] END]]"""
_NODES = f"""
    CALL () {{
        MATCH (it:FstDataset {{name: $dataset}}) RETURN it
        UNION MATCH (it:FstGraph {{dataset: $dataset}}) RETURN it
        UNION MATCH (graph:FstGraph {{dataset: $dataset}}), (it:FstVertex {{graph: graph.id}})
              WHERE it.key IS NOT NULL RETURN it
    }}
    RETURN elementId(it), labels(it), {_PROPERTIES}"""
_RELATIONSHIPS = f"""
    MATCH (from)-[it]->(to) WHERE elementId(from) IN $nodes
    RETURN elementId(from), type(it), elementId(to), {_PROPERTIES}"""

_SET = """
    SET it = row.plain
    FOREACH (pair IN row.datetime | SET it[pair[0]] = datetime(pair[1]))
    FOREACH (pair IN row.point |
        SET it[pair[0]] = point({x: pair[1][0], y: pair[1][1], srid: pair[1][2]}))"""
_CREATE = f"""
    UNWIND $nodes AS row CREATE (it:$(row.labels)) {_SET}
    WITH collect(it) AS nodes
    UNWIND $relationships AS row
    WITH row, nodes[row.from] AS from, nodes[row.to] AS to
    CREATE (from)-[it:$(row.type)]->(to) {_SET}"""


def dump(run, dataset):
    nodes = run(_NODES, {"dataset": dataset})
    numbers = {node[0]: number for number, node in enumerate(nodes)}
    for _, labels, properties in nodes:
        yield {"labels": sorted(labels), "properties": dict(sorted(properties))}
    for start, name, end, properties in run(_RELATIONSHIPS, {"nodes": list(numbers)}):
        ends = {"from": numbers[start], "type": name, "to": numbers[end]}
        yield ends | {"properties": dict(sorted(properties))}


def restore(run, dataset, file):
    """Under another name and with new random ids, so that many copies can share a server."""
    rows = [json.loads(line) for line in file.read_text(encoding="utf-8").splitlines()]
    suffix = secrets.token_hex(4)
    for row in rows:
        stored = row.pop("properties")
        for name in stored.keys() & {"id", "graph", "version"}:
            stored[name] = stored[name][: -len(suffix)] + suffix
        if "dataset" in stored or row.get("labels") == ["FstDataset"]:
            stored["dataset" if "dataset" in stored else "name"] = dataset
        typed = {name: it for name, it in stored.items() if isinstance(it, dict)}
        row["plain"] = {name: it for name, it in stored.items() if name not in typed}
        for kind in ("datetime", "point"):
            row[kind] = [[name, it[kind]] for name, it in typed.items() if kind in it]
    nodes, relationships = ([it for it in rows if key in it] for key in ("labels", "type"))
    run(_CREATE, {"nodes": nodes, "relationships": relationships})


def freeze(folder):
    with fst_neo4j.connect(dataset="frozen-sample") as db:
        db.load(folder / "source.trig")
        rows = list(dump(db._dataset.reader().run, "frozen-sample"))
        db.clear()
    with (folder / "stored.jsonl").open("x", encoding="utf-8") as file:
        file.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)


if __name__ == "__main__":
    freeze(Path(sys.argv[1]))
