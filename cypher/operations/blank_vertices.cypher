CYPHER 5
// A graph's blank nodes, whose keys all start alike, in chunks.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE '_:' <= vertex.key < '_;'
WITH collect([vertex.key, vertex.mu, vertex.place, vertex.place_stated IS NOT NULL]) AS rows
UNWIND range(0, size(rows) - 1, 5000) AS first
RETURN rows[first..first + 5000]
