CYPHER 5
// Some of the pairs that still have a provisional key.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE ' ' <= vertex.key < '!'
WITH vertex LIMIT 1000
RETURN collect([vertex.key, vertex.term])
