CYPHER 5
// For each place in $right, the other places in $left that it may cover: those of the same triple,
// at a shared moment, inside its box.
MATCH (from:FstVertex {graph: $left})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [0, 1] AS side
  WITH side, [$left, $right][side] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source})
  WHERE it.rho IS NOT NULL AND it.place IS NOT NULL
  WITH side, type(it) AS type, object.key AS key, it {
    .start, .end, .place,
    west: coalesce(it.west, it.point.x), south: coalesce(it.south, it.point.y),
    east: coalesce(it.east, it.point.x), north: coalesce(it.north, it.point.y)
  } AS extent
  WITH type, key, collect(CASE side WHEN 0 THEN extent END) AS lefts,
       collect(CASE side WHEN 1 THEN extent END) AS rights
  UNWIND lefts AS a
  UNWIND [b IN rights
          WHERE b.west <= a.west AND a.east <= b.east AND b.south <= a.south AND a.north <= b.north
            AND a.place <> b.place AND coalesce(a.start <= b.end AND b.start <= a.end, true)] AS b
  RETURN b.place AS outer, a.place AS inner
}
WITH outer, collect(DISTINCT inner) AS inners
RETURN collect([outer, inners])
