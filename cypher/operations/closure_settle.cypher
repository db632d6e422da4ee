CYPHER 5
// Takes the marks off the given statements. A derived one that stands beside a given one goes,
// unless it is stronger or was known earlier. Then it is pooled with it afterwards.
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (subject) {
  MATCH (subject)-[it]->(object)
  WITH type(it) AS type, object, it.place AS place, it.start AS start, it.end AS end,
       split(it.time, ' ~ ')[1] AS blur,
       collect(CASE WHEN it.given THEN it END)[0] AS a,
       collect(CASE WHEN it.given IS NULL THEN it END)[0] AS b
  WHERE a IS NOT NULL
  WITH a AS statement, b, %{merged_pair} AS copy
  RETURN statement AS given,
         CASE WHEN b.rho <= statement.rho AND NOT (%{attributes_differ}) THEN b END AS idle
}
CALL (given, idle) {
  REMOVE given.given
  DELETE idle
}
IN TRANSACTIONS OF 5000 ROWS
