CYPHER 5
// Statements go first, so that no transaction has to hold all those of one busy vertex.
// Gives the graphs' first vertices, and how many of their statements it removed.
UNWIND $batch.graphs AS graph
MATCH (:FstStaged {graph: graph, retired: true})
MATCH (vertex:FstVertex {graph: graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key IS NOT NULL
WITH vertex LIMIT $batch.most
WITH collect(vertex) AS vertices
CALL (vertices) {
  UNWIND vertices AS vertex
  MATCH (vertex)-[statement]-(:FstVertex {graph: vertex.graph})
  WHERE statement.rho IS NOT NULL
  WITH DISTINCT statement LIMIT $batch.most
  WITH collect(statement) AS statements
  FOREACH (statement IN statements | DELETE statement)
  RETURN size(statements) AS removed
}
RETURN [vertex IN vertices | elementId(vertex)], removed
