CYPHER 5
// Of a staged graph's statements with one identity, one stays, with the higher degree and the
// merged attributes.
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: $graph}) WHERE it.rho IS NOT NULL
  WITH type(it) AS type, object, it.place AS place, it.start AS start, it.end AS end,
       collect(it) AS equal, max(it.rho) AS rho, %{merged_group} AS merged
  WHERE size(equal) > 1
  RETURN equal[0] AS kept, equal[1..] AS others, rho, merged
}
CALL (kept, others, rho, merged) {
  SET kept.rho = rho, kept += merged
  FOREACH (other IN others | DELETE other)
}
IN TRANSACTIONS OF 2000 ROWS
