CYPHER 5
MATCH (subject:FstVertex {graph: $graph})-[statement]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE subject.key IS NOT NULL AND statement.rho IS NOT NULL
RETURN count(statement)
