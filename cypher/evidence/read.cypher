CYPHER 5
// The graph, type and claims of each statement, after its position among the element ids.
UNWIND range(0, size($batch.ids) - 1) AS i
MATCH ()-[statement]->() WHERE elementId(statement) = coalesce($batch.ids[i], %{no_scan})
RETURN collect([i, statement.graph, type(statement), %{claims_row}])
