CYPHER 5
// The keys of one page of a graph's vertices.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
WITH vertex.graph AS graph, vertex.key AS key ORDER BY graph, key
RETURN collect(key)
