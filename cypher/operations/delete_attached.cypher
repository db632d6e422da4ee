CYPHER 5
// Deletes the statements of some vertices. Gives by type their number, the placed ones' ends, and
// the subjects of those of the types in $labels.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})-[statement]-(:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE statement.rho IS NOT NULL
WITH DISTINCT statement
WITH statement, type(statement) AS type,
     CASE WHEN statement.place IS NOT NULL THEN endNode(statement).key END AS key,
     CASE WHEN type(statement) IN $labels THEN startNode(statement).key END AS labelled
CALL (statement) { DELETE statement }
IN TRANSACTIONS OF 10000 ROWS
RETURN type, count(*), collect(DISTINCT key), collect(DISTINCT labelled)
