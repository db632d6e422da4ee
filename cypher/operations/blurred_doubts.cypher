CYPHER 5
// For each time in $right, the blurred times of the same triple in $left that lie within its ends.
MATCH (from:FstVertex {graph: $left})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [0, 1] AS side
  WITH side, [$left, $right][side] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source})
  WHERE it.rho IS NOT NULL AND it.time IS NOT NULL
  WITH side, type(it) AS type, object.key AS key, it {.start, .end, .time} AS extent
  WITH type, key, collect(CASE WHEN side = 0 AND extent.time CONTAINS ' ~ ' THEN extent END) AS lefts,
       collect(CASE side WHEN 1 THEN extent END) AS rights
  UNWIND lefts AS a
  UNWIND [b IN rights WHERE b.start <= a.start AND a.end <= b.end] AS b
  RETURN b.time AS outer, a.time AS inner
}
WITH outer, collect(DISTINCT inner) AS inners
RETURN collect([outer, inners])
