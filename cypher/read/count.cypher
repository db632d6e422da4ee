CYPHER 5
MATCH (subject:FstVertex {graph: $graph})-[statement]->(:FstVertex)
USING INDEX subject:FstVertex(graph, key)
WHERE subject.key IS NOT NULL
RETURN count(statement)
