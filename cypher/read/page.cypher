CYPHER 5
// The bounds of the next page of a graph's vertices.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key > $after
WITH vertex.graph AS graph, vertex.key AS key ORDER BY graph, key LIMIT $count
RETURN min(key), max(key), count(key)
