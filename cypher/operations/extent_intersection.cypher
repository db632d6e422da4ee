CYPHER 5
// Each two statements of one triple give one that holds where and when both do. Where that takes
// geometry it lists `places`, where it takes a blur it lists `times`, and it has no `time` yet: all
// are settled afterwards. It has the claims of the weaker one.
MATCH (from:FstVertex {graph: $graph})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [0, 1] AS side
  WITH side, [$left, $right][side] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source}) WHERE it.rho IS NOT NULL
  WITH side, type(it) AS type, object.key AS key, it {
    .start, .end, statement: it,
    west: coalesce(it.west, it.point.x), south: coalesce(it.south, it.point.y),
    east: coalesce(it.east, it.point.x), north: coalesce(it.north, it.point.y)
  } AS extent
  WITH type, key, collect(CASE side WHEN 0 THEN extent END) AS lefts,
       collect(CASE side WHEN 1 THEN extent END) AS rights
  UNWIND lefts AS a
  UNWIND [b IN rights
          WHERE coalesce(a.start <= b.end AND b.start <= a.end, true)
            AND coalesce(a.west <= b.east AND b.west <= a.east
                         AND a.south <= b.north AND b.south <= a.north, true)] AS b
  WITH key, a.statement AS a, b.statement AS b
  WITH key, a, b, %{weaker} AS statement
  RETURN key, CASE WHEN a.place IS NULL THEN b ELSE a END AS placed, %{its_claims} AS claims, {
    inherited: statement.inherited,
    start: CASE WHEN a.start < b.start THEN b.start ELSE coalesce(a.start, b.start) END,
    end: CASE WHEN b.end < a.end THEN b.end ELSE coalesce(a.end, b.end) END,
    places: CASE WHEN a.place <> b.place THEN [a.place, b.place] END,
    times: CASE WHEN a.time <> b.time AND a.time + b.time CONTAINS ' ~ ' THEN [a.time, b.time] END,
    time: CASE WHEN a.start IS NULL THEN b.time
               WHEN b.start IS NULL OR (b.start <= a.start AND a.end <= b.end) THEN a.time END,
    reach: CASE WHEN a.start IS NULL THEN b.reach ELSE a.reach END
  } AS shared
}
CALL (from, key, placed, claims, shared) {
  MATCH (to:FstVertex {graph: $graph, key: key})
  USING INDEX SEEK to:FstVertex(graph, key)
  CREATE (from)-[copy:$(type(placed))]->(to)
  SET copy = placed {.*, graph: $graph}, copy += claims, copy += shared
}
IN TRANSACTIONS OF 5000 ROWS
