CYPHER 5
// Copies from $source the statements about some reifiers, and their ends, as far as they are missing.
// Gives how many it copied, and how many of those have reifiers themselves.
// staging/copy_vertices says why the key goes through `replace`.
CALL () {
  UNWIND $batch.keys AS key
  MATCH (reifier:FstVertex {graph: $source, key: key})-[statement]->(object:FstVertex {graph: $source})
  USING INDEX SEEK reifier:FstVertex(graph, key)
  WHERE statement.rho IS NOT NULL
  RETURN collect(statement) AS statements, collect(DISTINCT reifier) + collect(DISTINCT object) AS ends
}
CALL (ends) {
  UNWIND ends AS vertex
  WITH DISTINCT vertex
  OPTIONAL MATCH (twin:FstVertex {graph: $graph, key: vertex.key})
  USING INDEX SEEK twin:FstVertex(graph, key)
  WITH collect(CASE WHEN twin IS NULL THEN vertex END) AS missing
  UNWIND missing AS vertex
  CREATE (copy:$([label IN labels(vertex) WHERE label STARTS WITH 'Fst']))
  SET copy = vertex {.*, graph: $graph, key: replace(vertex.key, 'a', 'a')}
}
UNWIND statements AS statement
MATCH (from:FstVertex {graph: $graph, key: replace(startNode(statement).key, 'a', 'a')})
USING INDEX SEEK from:FstVertex(graph, key)
MATCH (to:FstVertex {graph: $graph, key: replace(endNode(statement).key, 'a', 'a')})
USING INDEX SEEK to:FstVertex(graph, key)
WITH statement, from, to
WHERE NOT EXISTS {
  MATCH (reifier:FstVertex {graph: $graph, key: replace(from.key, 'a', 'a')})-[twin]->(to)
  USING INDEX SEEK reifier:FstVertex(graph, key)
  WHERE type(twin) = type(statement)
}
WITH collect([statement, from, to]) AS missing
UNWIND missing AS it
WITH it[0] AS statement, it[1] AS from, it[2] AS to
CREATE (from)-[copy:$(type(statement))]->(to)
SET copy = statement {.*, graph: $graph}
RETURN count(copy), count(copy.claim_reifiers)
