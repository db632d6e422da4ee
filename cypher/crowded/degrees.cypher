CYPHER 5
// For each [graph, subject's key, object's key], the most statements that can join the two.
// Neo4j keeps these counts for a vertex with many relationships.
UNWIND $batch.pairs AS pair
CALL (pair) {
  MATCH (subject:FstVertex {graph: pair[0], key: pair[1]})
  USING INDEX SEEK subject:FstVertex(graph, key)
  RETURN coalesce(max(COUNT { (subject)-->() }), 0) AS leaving
}
CALL (pair) {
  MATCH (object:FstVertex {graph: pair[0], key: pair[2]})
  USING INDEX SEEK object:FstVertex(graph, key)
  RETURN coalesce(max(COUNT { (object)<--() }), 0) AS arriving
}
RETURN collect(CASE WHEN leaving < arriving THEN leaving ELSE arriving END)
