CYPHER 5
// Deletes the statements of some vertices. Gives by type their number, and the placed ones' ends.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})-[statement]-(:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE statement.rho IS NOT NULL
WITH DISTINCT statement
WITH statement, type(statement) AS type,
     CASE WHEN statement.place IS NOT NULL THEN endNode(statement).key END AS key
CALL (statement) { DELETE statement }
IN TRANSACTIONS OF 10000 ROWS
RETURN type, count(*), collect(DISTINCT key)
