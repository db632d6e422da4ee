CYPHER 5
// Deletes those of the vertices that have no statement, stated degree or stated place, and counts them.
// A node that someone else's relationship holds on to is left to them, and is no longer a vertex.
UNWIND range(0, size($batch.keys) - 1) AS i
MATCH (vertex:FstVertex {graph: $batch.graphs[i], key: $batch.keys[i]})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.mu_stated IS NULL AND vertex.place_stated IS NULL AND NOT EXISTS {
  (vertex)-[statement]-(:FstVertex {graph: vertex.graph}) WHERE statement.rho IS NOT NULL
}
WITH vertex, EXISTS { (vertex)--() } AS held
FOREACH (_ IN CASE WHEN held THEN [1] END | REMOVE vertex:FstVertex:FstLiteral, vertex.graph)
FOREACH (_ IN CASE WHEN NOT held THEN [1] END | DELETE vertex)
RETURN count(*)
