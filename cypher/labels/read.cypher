CYPHER 5
// For each vertex that may have labels, or has its place from some: its key and place, whether that
// is stated and whether inherited, and [type, literal, ρ] of each such statement.
UNWIND $batch.keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
WITH vertex, COLLECT {
  MATCH (vertex)-[it]->(label:FstLiteral {graph: $graph})
  WHERE type(it) IN $batch.types AND it.rho IS NOT NULL AND it.place IS NULL AND it.time IS NULL
  RETURN [type(it), coalesce(label.term, label.key), it.rho]
} AS labels
WHERE labels <> [] OR vertex.inherited IS NOT NULL
RETURN collect([
  vertex.key, vertex.place, vertex.place_stated IS NOT NULL, vertex.inherited IS NOT NULL, labels
])
