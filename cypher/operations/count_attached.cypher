CYPHER 5
// An upper bound on the statements of some vertices, from Neo4j's own counts.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
RETURN count(vertex) + sum(COUNT { (vertex)--() })
