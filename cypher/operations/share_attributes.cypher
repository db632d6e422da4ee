CYPHER 5
// The statements of a triple that both $left and $right have share their merged attributes.
MATCH (from:FstVertex {graph: $graph})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [$graph, $left, $right] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source}) WHERE it.rho IS NOT NULL
  WITH type(it) AS type, object.key AS key, count(DISTINCT source) AS sources,
       collect(CASE source WHEN $graph THEN it END) AS copies, %{merged_group} AS merged
  WHERE sources = CASE WHEN $left = $right THEN 2 ELSE 3 END AND size(copies) > 1
  RETURN copies, merged
}
CALL (copies, merged) { FOREACH (copy IN copies | SET copy += merged) }
IN TRANSACTIONS OF 200 ROWS
