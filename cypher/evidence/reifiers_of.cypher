CYPHER 5
// Each triple is [subject's key, type, object's key]. Gives its position with each list of reifiers
// that its statements have.
UNWIND range(0, size($batch.triples) - 1) AS i
WITH i, $batch.triples[i] AS triple
MATCH (object:FstVertex {graph: $graph, key: triple[2]})
USING INDEX SEEK object:FstVertex(graph, key)
CALL (object, triple) {
  MATCH (subject:FstVertex {graph: $graph, key: triple[0]})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = triple[1] AND statement.claim_reifiers IS NOT NULL
  RETURN statement.claim_reifiers AS reifiers
}
RETURN collect([i, reifiers])
