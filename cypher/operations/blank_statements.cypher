CYPHER 5
// The statements that have a blank end, in chunks.
MATCH (vertex:FstVertex {graph: $graph})-[it]-(:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE '_:' <= vertex.key < '_;' AND it.rho IS NOT NULL
WITH collect(DISTINCT it) AS statements
UNWIND range(0, size(statements) - 1, 5000) AS first
RETURN [it IN statements[first..first + 5000] |
        [startNode(it).key, type(it), endNode(it).key, it.rho, it.place, it.time]]
