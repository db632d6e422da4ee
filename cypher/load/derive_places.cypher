CYPHER 5
// A resource with no stated place has the one that all its placed incoming statements share.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
WHERE vertex.place_stated IS NULL AND NOT vertex:FstLiteral
OPTIONAL CALL (vertex) {
  MATCH (:FstVertex)-[first]->(vertex) WHERE first.place IS NOT NULL
  WITH first LIMIT 1
  WHERE NOT EXISTS { (:FstVertex)-[other]->(vertex) WHERE other.place <> first.place }
  RETURN first
}
WITH vertex, first WHERE coalesce(vertex.place, '') <> coalesce(first.place, '')
SET vertex += {
  place: first.place, point: first.point, low: first.low, high: first.high,
  west: first.west, south: first.south, east: first.east, north: first.north
}
