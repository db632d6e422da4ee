CYPHER 5
// Rewrites the statements of one triple and place as the longest stretches of time over which
// their highest degree stays the same. A stretch has no `time` until it is named afterwards.
// It passes over those that `claimed_times` gives to Python, and over blurred times.
WITH [it IN $always | CASE WHEN it IS :: STRING THEN datetime(it) ELSE it END] AS always,
     CASE WHEN $ticks THEN 1 ELSE duration({microseconds: 1}) END AS step
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: $graph})
  WHERE it.rho IS NOT NULL AND NOT coalesce(it.time, '') CONTAINS ' ~ '
  WITH type(it) AS type, object, it.place AS place, collect(it) AS group
  WHERE size(group) > 1 AND %{is_trivial_group}
  RETURN object, group
}
// Span n runs from cuts[n] to just before cuts[n + 1]. No statement starts or ends inside one.
CALL (group, always, step) {
  UNWIND group AS it
  UNWIND [coalesce(it.start, always[0]), coalesce(it.end, always[1]) + step] AS cut
  WITH cut, collect(it) AS bounded ORDER BY cut
  RETURN collect(cut) AS cuts, collect(bounded) AS bounded
}
CALL (bounded) {
  UNWIND range(0, size(bounded) - 1) AS n
  UNWIND bounded[n] AS it
  WITH it, min(n) AS opening, max(n) AS closing
  UNWIND range(opening, closing - 1) AS n
  WITH n, max(it.rho) AS rho, %{merged_group} AS merged ORDER BY n
  WITH rho, collect({n: n, merged: merged}) AS spans
  // Among the spans of one degree, neighbours are the same distance from their positions.
  UNWIND range(0, size(spans) - 1) AS position
  WITH rho, spans[position].n AS n, spans[position].merged AS it,
       spans[position].n - position AS run
  WITH rho, run, min(n) AS opening, max(n) + 1 AS closing, %{merged_group} AS merged
  RETURN collect({rho: rho, opening: opening, closing: closing, merged: merged}) AS runs
}
WITH subject, object, group, always, type(group[0]) AS type, properties(group[0]) AS common,
     [run IN runs | run {.rho, .merged, start: cuts[run.opening], end: cuts[run.closing] - step}] AS runs
CALL (subject, object, group, always, type, common, runs) {
  FOREACH (it IN group | DELETE it)
  FOREACH (run IN runs |
    CREATE (subject)-[stretch:$(type)]->(object)
    SET stretch = common, stretch += run.merged,
        stretch += run {.rho, .start, .end, time: null, reach: null},
        stretch += CASE WHEN [run.start, run.end] = always THEN {start: null, end: null} ELSE {} END)
}
IN TRANSACTIONS OF 200 ROWS
