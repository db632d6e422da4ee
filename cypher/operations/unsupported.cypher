CYPHER 5
// Of the statements without blank nodes in a page of $claims, those that no one statement of $graph
// plainly holds, each with those that may hold a part of it. An extent is [degree, place, time].
MATCH (from:FstVertex {graph: $claims})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last AND from.kind <> 'blank'
CALL (from) {
  UNWIND [0, 1] AS side
  WITH side, [$claims, $graph][side] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source})
  WHERE coalesce(it.rho > 0 AND object.kind <> 'blank' AND object.blanks IS NULL, false)
  WITH side, type(it) AS type, object.key AS key, it {
    .rho, .start, .end, .place, .time,
    west: coalesce(it.west, it.point.x), south: coalesce(it.south, it.point.y),
    east: coalesce(it.east, it.point.x), north: coalesce(it.north, it.point.y)
  } AS extent
  WITH type, key, collect(CASE side WHEN 0 THEN extent END) AS claims,
       collect(CASE side WHEN 1 THEN extent END) AS known
  UNWIND claims AS a
  WITH a, known WHERE none(b IN known WHERE coalesce(
    b.rho >= a.rho AND (b.start IS NULL OR b.time = a.time
                        OR (b.start <= a.start AND a.end <= b.end AND NOT a.time CONTAINS ' ~ '))
                   AND (b.place IS NULL OR b.place = a.place), false))
  RETURN [[a.rho, a.place, a.time],
          [b IN known
           WHERE b.rho >= a.rho AND coalesce(a.start <= b.end AND b.start <= a.end, true)
             AND coalesce(a.west <= b.east AND b.west <= a.east
                          AND a.south <= b.north AND b.south <= a.north, true) |
           [b.rho, b.place, b.time]]] AS doubt
}
WITH collect(doubt) AS doubts
RETURN CASE WHEN any(it IN doubts WHERE it[1] = []) THEN [it IN doubts WHERE it[1] = []][..1]
            ELSE doubts END
