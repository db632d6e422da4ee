CYPHER 5
// Those of $keys that are vertices of the graph.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
RETURN collect(key)
