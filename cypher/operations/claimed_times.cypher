CYPHER 5
// The groups that `merge_times` passes over: for each statement its element id, type, ends and claims.
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: $graph})
  WHERE it.rho IS NOT NULL AND NOT coalesce(it.time, '') CONTAINS ' ~ '
  WITH type(it) AS type, object, it.place AS place, collect(it) AS group
  WHERE size(group) > 1 AND NOT (%{is_trivial_group})
  RETURN group
}
RETURN collect([statement IN group | [
  elementId(statement), type(statement), toString(statement.start), toString(statement.end),
  %{claims_row}
]])
