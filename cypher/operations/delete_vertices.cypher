CYPHER 5
// A node that someone else's relationship holds on to is left to them, and is no longer a vertex.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
WITH vertex, EXISTS { (vertex)--() } AS held
FOREACH (_ IN CASE WHEN held THEN [1] END | REMOVE vertex:FstVertex:FstLiteral, vertex.graph)
FOREACH (_ IN CASE WHEN NOT held THEN [1] END | DELETE vertex)
RETURN count(*)
