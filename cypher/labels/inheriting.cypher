CYPHER 5
// The keys of a page's vertices that have their place from labels, and the triples that leave it
// and have something from labels.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
OPTIONAL MATCH (vertex)-[statement]->(object)
WHERE statement.inherited IS NOT NULL AND statement.graph = $graph
RETURN collect(DISTINCT CASE WHEN vertex.inherited IS NOT NULL THEN vertex.key END),
       collect(DISTINCT CASE WHEN statement IS NOT NULL THEN [vertex.key, type(statement), object.key] END)
