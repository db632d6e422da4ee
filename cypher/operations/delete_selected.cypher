CYPHER 5
// Deletes the statements of $types, or those that lie during $ends. Gives by type their number,
// the ends of the placed ones, and the subjects of those of the types in $labels.
WITH [it IN $ends | CASE WHEN it IS :: STRING THEN datetime(it) ELSE it END] AS ends
MATCH (subject:FstVertex {graph: $graph})-[statement]->(object:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND statement.rho IS NOT NULL
  AND (type(statement) IN $types OR (ends[0] <= statement.start AND statement.end <= ends[1]))
WITH statement, type(statement) AS type,
     CASE WHEN statement.place IS NOT NULL THEN object.key END AS key,
     CASE WHEN type(statement) IN $labels THEN subject.key END AS labelled
CALL (statement) { DELETE statement }
IN TRANSACTIONS OF 10000 ROWS
RETURN type, count(*), collect(DISTINCT key), collect(DISTINCT labelled)
