CYPHER 5
MATCH (subject:FstVertex {graph: $source})-[statement]->(object:FstVertex)
USING INDEX subject:FstVertex(graph, key)
WHERE subject.key IS NOT NULL
CALL (subject, statement, object) {
  MATCH (from:FstVertex {graph: $graph, key: subject.key})
  MATCH (to:FstVertex {graph: $graph, key: object.key})
  CREATE (from)-[copy:$(type(statement))]->(to)
  SET copy = properties(statement)
} IN TRANSACTIONS OF 20000 ROWS
