CYPHER 5
// An id is safe only within the transaction that found it. One that was deleted gives no row.
UNWIND $batch.ids AS number
MATCH (subject)-[statement]->(object)
WHERE id(statement) = coalesce(number, %{no_scan}) AND subject.graph IS NOT NULL
RETURN collect([number, subject.graph, %{statement_row}])
