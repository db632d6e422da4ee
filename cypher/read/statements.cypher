CYPHER 5
// The statements that leave a page of vertices, in chunks: the driver is slow per record.
UNWIND $keys AS key
MATCH (subject:FstVertex {graph: $graph, key: key})-[statement]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE statement.rho IS NOT NULL
WITH collect(statement) AS statements
UNWIND range(0, size(statements) - 1, 5000) AS first
RETURN COLLECT {
  UNWIND statements[first..first + 5000] AS statement
  WITH statement, startNode(statement) AS subject, endNode(statement) AS object
  RETURN %{statement_row} + [statement.inherited]
}
