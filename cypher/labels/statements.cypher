CYPHER 5
// Each triple is [subject's key, type, object's key]. For those that are stored, it gives the
// position, the ids of the ends, and each statement's id, mark and row.
UNWIND range(0, size($batch.triples) - 1) AS i
WITH i, $batch.triples[i] AS triple
MATCH (object:FstVertex {graph: $graph, key: triple[2]})
USING INDEX SEEK object:FstVertex(graph, key)
CALL (object, triple) {
  MATCH (subject:FstVertex {graph: $graph, key: triple[0]})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = triple[1] AND statement.rho IS NOT NULL
  RETURN elementId(subject) AS id,
         collect([elementId(statement), statement.inherited, %{statement_row}]) AS statements
}
RETURN collect([i, id, elementId(object), statements])
