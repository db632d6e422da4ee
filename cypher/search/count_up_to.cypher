CYPHER 5
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key IS NOT NULL
WITH vertex LIMIT $most
RETURN count(vertex)
