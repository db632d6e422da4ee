CYPHER 5
// Sets the degree of one statement. Gives its former degree, or no row if it is not there.
MATCH (subject:FstVertex {graph: $graph, key: $subject})
USING INDEX SEEK subject:FstVertex(graph, key)
MATCH (object:FstVertex {graph: $graph, key: $object})
USING INDEX SEEK object:FstVertex(graph, key)
MATCH (subject)-[statement]->(object)
WHERE type(statement) = $type AND statement.rho IS NOT NULL
  AND coalesce(statement.place, '') = $place AND coalesce(statement.time, '') = $time
WITH statement, statement.rho AS before
SET statement.rho = $rho
RETURN before
