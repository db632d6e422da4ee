CYPHER 5
// Repeats the statements of a page of $moving beside each vertex of a page of $fixed, each with one
// plain claim.
WITH COLLECT {
  MATCH (vertex:FstVertex {graph: $fixed.graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE $fixed.first <= vertex.key <= $fixed.last
  RETURN {
    id: elementId(vertex), mu: vertex.mu,
    text: reduce(text = coalesce(vertex.term, vertex.key), it IN $escapes | replace(text, it[0], it[1]))
  }
} AS partners
MATCH (subject:FstVertex {graph: $moving.graph})-[statement]->(object:FstVertex {graph: $moving.graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $moving.first <= subject.key <= $moving.last AND statement.rho IS NOT NULL
WITH partners, statement, [vertex IN [subject, object] | {
  id: elementId(vertex),
  text: reduce(text = coalesce(vertex.term, vertex.key), it IN $escapes | replace(text, it[0], it[1]))
}] AS ends
UNWIND partners AS partner
CALL (statement, ends, partner) {
  WITH [
    pair IN [it IN ends | CASE WHEN $moving_is_left THEN [it, partner] ELSE [partner, it] END] |
    CASE WHEN size($namespace + pair[0].text + ':' + pair[1].text) > $key_length
         THEN ' ' + pair[0].id + ' ' + pair[1].id
         ELSE $namespace + pair[0].text + ':' + pair[1].text END
  ] AS keys
  MATCH (from:FstVertex {graph: $graph, key: keys[0]})
  USING INDEX SEEK from:FstVertex(graph, key)
  MATCH (to:FstVertex {graph: $graph, key: keys[1]})
  USING INDEX SEEK to:FstVertex(graph, key)
  CREATE (from)-[copy:$(type(statement))]->(to)
  SET copy = statement {
    .*, graph: $graph, %{no_lists},
    rho: CASE WHEN partner.mu < statement.rho THEN partner.mu ELSE statement.rho END
  }
}
IN TRANSACTIONS OF 5000 ROWS
