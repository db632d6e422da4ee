"""A value of each public class that can be pickled.

When a release moves one of them, freeze a sample with the release before it:

    python -m tests.compatibility.pickled tests/compatibility/format_1/values.pickle
"""

import pickle
import sys
from pathlib import Path

import fst_neo4j


def values(db):
    graph = db.graph("pickled")
    report = graph.update('INSERT DATA { ex:a 0.5/ex:p 65 kg "POINT(1 2)" "2019" . ex:a ex:q 1.5 }')
    [row] = graph.query(
        "SELECT ?s ?w (?n / 4 AS ?ratio) (STRLEN(STR(?n)) AS ?length) ?r "
        "{ ?s ?r/ex:p ?w ; ex:q ?n }"
    )
    return {
        "terms": [fst_neo4j.IRI("urn:a"), fst_neo4j.BlankNode("b"), fst_neo4j.Literal("c")],
        "quantity": fst_neo4j.Quantity(65, "kg"),
        "statements": sorted(graph.statements(), key=str),
        "vertices": sorted(graph.vertices(), key=str),
        "row": row,
        "match": graph.select("?s ex:p ?w")[0],
        "summary": graph.summary(),
        "update": report,
        "explanation": db.graph("missing").explain("ASK { ?s ?p ?o }"),
        "changes": graph.insert_vertex("b"),
        "load": graph.load(b"<urn:a> <urn:b> <urn:c> .", format="ntriples"),
        "export": fst_neo4j.ExportReport(3),
    }


if __name__ == "__main__":
    with fst_neo4j.connect(dataset="frozen-sample") as database:
        error = fst_neo4j.QuerySyntaxError("wrong", hint="Mend it.")
        Path(sys.argv[1]).write_bytes(pickle.dumps((values(database), error)))
        database.clear()
