CYPHER 5
// The few terms that hold a character other than a letter, a digit or printable ASCII.
MATCH (vertex:FstVertex {graph: $source})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
WITH coalesce(vertex.term, vertex.key) AS term WHERE NOT term =~ '[\\p{L}\\p{N}\\x20-\\x7e]*'
RETURN collect(term)
