CYPHER 5
// Gives the resources in some ranges of keys the place that their placed incoming statements
// share, or none, unless a place was stated.
UNWIND $ranges AS range
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE range[0] <= vertex.key <= range[1] AND vertex.place_stated IS NULL AND NOT vertex:FstLiteral
CALL (vertex) {
  MATCH (:FstVertex {graph: $graph})-[it]->(vertex) WHERE it.rho IS NOT NULL AND it.place IS NOT NULL
  WITH it LIMIT 1
  WHERE NOT EXISTS {
    (:FstVertex {graph: $graph})-[other]->(vertex)
    WHERE other.rho IS NOT NULL AND other.place <> it.place
  }
  RETURN collect(it)[0] AS shared
}
WITH vertex, shared WHERE coalesce(vertex.place, '') <> coalesce(shared.place, '')
SET vertex += {
  place: shared.place, point: shared.point, low: shared.low, high: shared.high,
  west: shared.west, south: shared.south, east: shared.east, north: shared.north
}
RETURN count(vertex)
