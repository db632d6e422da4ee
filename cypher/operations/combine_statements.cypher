CYPHER 5
// Copies the statements for which [is in $left, is in $right] is in $kept. Grouping, unlike a
// look-up for each, stays linear however many statements two vertices share. With $apart,
// those that differ in what they inherited are left for their labels to merge. Unless $higher, the
// weaker is copied. Otherwise those that Cypher cannot pool are all copied, and it counts them.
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
       collect(it) AS group, collect(source) AS sources
  WHERE [$left IN sources, $right IN sources] IN $kept
  WITH key, group, group[0] AS a, group[-1] AS b
  WITH key, CASE WHEN size(group) = 1 THEN group
                 WHEN NOT $higher THEN [%{weaker}]
                 WHEN %{is_trivial_group} THEN [CASE WHEN a.rho < b.rho THEN b ELSE a END]
                 ELSE group END AS copied
  UNWIND copied AS statement
  RETURN key, statement, size(copied) - 1 AS others
}
CALL (from, key, statement) {
  MATCH (to:FstVertex {graph: $graph, key: key})
  USING INDEX SEEK to:FstVertex(graph, key)
  CREATE (from)-[copy:$(type(statement))]->(to)
  SET copy = statement {.*, graph: $graph}
}
IN TRANSACTIONS OF 5000 ROWS
RETURN sum(others)
