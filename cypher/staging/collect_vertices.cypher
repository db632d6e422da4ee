CYPHER 5
// A node that someone else's relationship holds on to is left to them, and is no longer a vertex.
MATCH (:FstStaged {graph: $graph, retired: true})
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
WITH vertex, EXISTS {
  (vertex)-[other]-(far) WHERE other.rho IS NULL OR coalesce(far.graph, '') <> $graph
} AS held
FOREACH (_ IN CASE WHEN held THEN [1] END | REMOVE vertex:FstVertex:FstLiteral, vertex.graph)
FOREACH (_ IN CASE WHEN NOT held THEN [1] END | DETACH DELETE vertex)
