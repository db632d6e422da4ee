CYPHER 5
// [id, keys] for each of some small graphs.
UNWIND $batch.graphs AS graph
CALL (graph) {
  MATCH (vertex:FstVertex {graph: graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE vertex.key IS NOT NULL
  WITH vertex.graph AS id, vertex.key AS key ORDER BY id, key
  RETURN collect(key) AS keys
}
RETURN collect([graph, keys])
