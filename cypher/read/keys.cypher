CYPHER 5
// The next page of a graph's vertices, in the order of the index.
MATCH (vertex:FstVertex {graph: $graph}) WHERE vertex.key > $after
WITH vertex ORDER BY vertex.graph, vertex.key LIMIT $count
RETURN collect(vertex.key)
