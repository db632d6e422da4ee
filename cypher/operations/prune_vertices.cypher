CYPHER 5
// Removes a staged graph's vertices that are in no statement.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last AND NOT EXISTS { (vertex)--() }
DELETE vertex
