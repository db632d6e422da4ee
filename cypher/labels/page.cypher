CYPHER 5
// The triples of $types that leave a page of vertices.
MATCH (subject:FstVertex {graph: $graph})-[statement]->(object)
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND type(statement) IN $types AND statement.graph = $graph
RETURN collect(DISTINCT [subject.key, type(statement), object.key])
