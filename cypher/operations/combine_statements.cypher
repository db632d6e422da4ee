CYPHER 5
// Copies the statements for which [is in $left, is in $right] is in $kept. Grouping, unlike a
// look-up for each, stays linear however many statements two vertices share. With $apart,
// those that differ in what they inherited are left for their labels to merge.
MATCH (from:FstVertex {graph: $graph})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [$left, $right] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source}) WHERE it.rho IS NOT NULL
  WITH type(it) AS type, object.key AS key, it.place AS place, it.time AS time,
       CASE WHEN $apart THEN it.inherited END AS inherited,
       collect(it)[0] AS statement, collect(source) AS sources, %{merged_group} AS merged,
       CASE WHEN $higher THEN max(it.rho) ELSE min(it.rho) END AS rho
  WHERE [$left IN sources, $right IN sources] IN $kept
  RETURN key, statement, rho, merged
}
CALL (from, key, statement, rho, merged) {
  MATCH (to:FstVertex {graph: $graph, key: key})
  USING INDEX SEEK to:FstVertex(graph, key)
  CREATE (from)-[copy:$(type(statement))]->(to)
  SET copy = statement {.*, graph: $graph, rho: rho}, copy += merged
}
IN TRANSACTIONS OF 5000 ROWS
