CYPHER 5
// Those of the keys whose vertex has no statement, stated degree or stated place.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.mu_stated IS NULL AND vertex.place_stated IS NULL AND NOT EXISTS {
  (vertex)-[statement]-(other:FstVertex) WHERE statement.rho IS NOT NULL AND other.graph = vertex.graph
}
RETURN collect(key)
