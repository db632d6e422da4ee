CYPHER 5
// Copies each statement of $left for the stretches of time in which no statement of that triple in
// $right covers its place. `$covers[outer][inner]` is true where one place covers another, and
// likewise for a blurred time, which is never cut: it goes wholly or not at all.
WITH [it IN $always | CASE WHEN it IS :: STRING THEN datetime(it) ELSE it END] AS always,
     CASE WHEN $ticks THEN 1 ELSE duration({microseconds: 1}) END AS step
MATCH (from:FstVertex {graph: $graph})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from, always, step) {
  UNWIND [0, 1] AS side
  WITH side, [$left, $right][side] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source}) WHERE it.rho IS NOT NULL
  WITH side, type(it) AS type, object.key AS key, it {
    .place, .time, statement: it,
    start: coalesce(it.start, always[0]), end: coalesce(it.end, always[1])
  } AS extent
  ORDER BY extent.start
  WITH type, key, collect(CASE side WHEN 0 THEN extent END) AS lefts,
       collect(CASE side WHEN 1 THEN extent END) AS rights
  UNWIND lefts AS a
  WITH key, a, reduce(
    left = {since: a.start, gaps: []},
    b IN [b IN rights WHERE b.start <= a.end AND a.start <= b.end
                        AND (b.place IS NULL OR b.place = a.place OR $covers[b.place][a.place])
                        AND (NOT coalesce(a.time, '') CONTAINS ' ~ '
                             OR b.time IS NULL OR $covers[b.time][a.time])] |
    {since: CASE WHEN b.end < left.since THEN left.since ELSE b.end + step END,
     gaps: CASE WHEN left.since < b.start THEN left.gaps + [[left.since, b.start - step]]
                ELSE left.gaps END}
  ) AS left
  UNWIND left.gaps + CASE WHEN left.since <= a.end THEN [[left.since, a.end]] ELSE [] END AS gap
  RETURN key, a.statement AS statement,
         CASE WHEN gap = [a.start, a.end] THEN {} ELSE {start: gap[0], end: gap[1], time: null} END AS rest
}
CALL (from, key, statement, rest) {
  MATCH (to:FstVertex {graph: $graph, key: key})
  USING INDEX SEEK to:FstVertex(graph, key)
  CREATE (from)-[copy:$(type(statement))]->(to)
  SET copy = statement {.*, graph: $graph}, copy += rest
}
IN TRANSACTIONS OF 5000 ROWS
