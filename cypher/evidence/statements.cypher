CYPHER 5
// Each statement in full, with its mark, after its position among the element ids.
UNWIND range(0, size($batch.ids) - 1) AS i
MATCH (subject)-[statement]->(object)
WHERE elementId(statement) = coalesce($batch.ids[i], %{no_scan})
RETURN collect([i, %{statement_row} + [statement.inherited]])
