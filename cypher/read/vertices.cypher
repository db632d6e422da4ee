CYPHER 5
// Some vertices, given as [graph, keys].
UNWIND $batch.pages AS page
WITH page[0] AS graph, page[1] AS keys
CALL (graph, keys) {
  UNWIND keys AS key
  MATCH (vertex:FstVertex {graph: graph, key: key})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  RETURN collect([
    coalesce('"' + vertex.name + '"@' + vertex.language, vertex.term, vertex.key),
    vertex.mu, vertex.place, vertex.mu_stated IS NOT NULL, vertex.place_stated IS NOT NULL,
    vertex.inherited IS NOT NULL,
    EXISTS { (vertex)-[statement]-(:FstVertex {graph: graph}) WHERE statement.rho IS NOT NULL }
  ]) AS rows
}
RETURN graph, rows
