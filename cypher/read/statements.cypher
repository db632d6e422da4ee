CYPHER 5
// The statements that leave some vertices, given as [graph, keys], in chunks: the driver is slow
// per record.
UNWIND $batch.pages AS page
WITH page[0] AS graph, page[1] AS keys
CALL (graph, keys) {
  UNWIND keys AS key
  MATCH (subject:FstVertex {graph: graph, key: key})-[statement]->(:FstVertex {graph: graph})
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE statement.rho IS NOT NULL
  RETURN collect(statement) AS statements
}
UNWIND range(0, size(statements) - 1, 5000) AS first
RETURN graph, COLLECT {
  UNWIND statements[first..first + 5000] AS statement
  WITH statement, startNode(statement) AS subject, endNode(statement) AS object
  RETURN %{statement_row} + [statement.inherited]
}
