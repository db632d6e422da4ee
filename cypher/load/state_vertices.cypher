CYPHER 5
// A stated degree or place replaces whatever the vertex had.
CALL () {
  UNWIND $batch.degrees AS stated
  MATCH (vertex) WHERE elementId(vertex) = stated[0]
  SET vertex.mu = stated[1], vertex.mu_stated = true
}
UNWIND $batch.places AS stated
MATCH (vertex) WHERE elementId(vertex) = stated[0]
WITH vertex, stated[1] AS place
SET vertex += place {
  .place, .west, .south, .east, .north, .low, .high,
  point: point({x: place.point[0], y: place.point[1], srid: place.point[2]}),
  place_stated: true, inherited: null
}
