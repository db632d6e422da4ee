CYPHER 5
// Of a staged graph's statements with one identity, one stays, with the higher degree and the
// earlier reference time.
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: $graph}) WHERE it.rho IS NOT NULL
  WITH type(it) AS type, object, it.place AS place, it.start AS start, it.end AS end,
       collect(it) AS equal, max(it.rho) AS rho, min(it.reference) AS reference
  WHERE size(equal) > 1
  RETURN equal[0] AS kept, equal[1..] AS others, rho, reference
}
CALL (kept, others, rho, reference) {
  SET kept.rho = rho, kept.reference = reference
  FOREACH (other IN others | DELETE other)
} IN TRANSACTIONS OF 2000 ROWS
