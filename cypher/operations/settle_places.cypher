CYPHER 5
// `$shared` has the intersection of each list of places. Without one, a statement holds nowhere.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.places IS NOT NULL
CALL (it) {
  WITH $shared[reduce(label = '', text IN it.places | label + text)] AS place
  FOREACH (_ IN CASE WHEN place IS NOT NULL THEN [1] END |
    SET it += place {
      .place, .west, .south, .east, .north, .low, .high, places: null,
      point: point({x: place.point[0], y: place.point[1], srid: place.point[2]})
    })
  FOREACH (_ IN CASE WHEN place IS NULL THEN [1] END | DELETE it)
}
IN TRANSACTIONS OF 5000 ROWS
