CYPHER 5
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
SET vertex.inherited = $inherited
