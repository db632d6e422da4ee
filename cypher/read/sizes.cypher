CYPHER 5
// How many vertices each of some graphs has. Counting stops at $batch.most.
UNWIND $batch.graphs AS graph
CALL (graph) {
  MATCH (vertex:FstVertex {graph: graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE vertex.key IS NOT NULL
  WITH vertex LIMIT $batch.most
  RETURN count(*) AS size
}
RETURN collect(size)
