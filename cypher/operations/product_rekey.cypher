CYPHER 5
// Each of $keys is [the provisional key, the final one].
UNWIND $keys AS given
MATCH (vertex:FstVertex {graph: $graph, key: given[0]})
USING INDEX SEEK vertex:FstVertex(graph, key)
SET vertex.key = given[1]
