CYPHER 5
// Each vertex gets the place that its labels give, or loses the one that they gave.
UNWIND range(0, size($batch.keys) - 1) AS i
MATCH (vertex:FstVertex {graph: $graph, key: $batch.keys[i]})
USING INDEX SEEK vertex:FstVertex(graph, key)
WITH vertex, coalesce($batch.places[i], {}) AS place, $batch.places[i] IS NOT NULL AS placed
SET vertex += place {
  .place, .west, .south, .east, .north, .low, .high,
  point: CASE WHEN placed THEN point({x: place.point[0], y: place.point[1], srid: place.point[2]}) END,
  place_stated: CASE WHEN placed THEN true END,
  inherited: CASE WHEN placed THEN 'place' END
}
