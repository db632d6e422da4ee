CYPHER 5
// Gives the type of one statement that a plain query passes over, if there is any.
UNWIND $graphs AS graph
MATCH (subject:FstVertex {graph: graph})-[statement]->(:FstVertex)
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE subject.key IS NOT NULL AND type(statement) IN $types AND 0 < statement.rho < 1
RETURN type(statement) LIMIT 1
