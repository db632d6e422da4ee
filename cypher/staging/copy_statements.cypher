CYPHER 5
// Those of degree $least or more. Their vertices are already there.
MATCH (subject:FstVertex {graph: $source})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
MATCH (from:FstVertex {graph: $graph, key: subject.key})
USING INDEX SEEK from:FstVertex(graph, key)
MATCH (subject)-[statement]->(object:FstVertex {graph: $source}) WHERE statement.rho >= $least
CALL (from, statement, object) {
  MATCH (to:FstVertex {graph: $graph, key: object.key})
  USING INDEX SEEK to:FstVertex(graph, key)
  CREATE (from)-[copy:$(type(statement))]->(to)
  SET copy = statement {.*, graph: $graph}
}
IN TRANSACTIONS OF 5000 ROWS
