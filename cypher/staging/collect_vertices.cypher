CYPHER 5
// Their statements are gone. A node that someone else's relationship holds on to is left to them,
// and is no longer a vertex.
UNWIND $batch.ids AS id
MATCH (vertex) WHERE elementId(vertex) = id
WITH vertex, EXISTS { (vertex)--() } AS held
FOREACH (_ IN CASE WHEN held THEN [1] END | REMOVE vertex:FstVertex:FstLiteral, vertex.graph)
FOREACH (_ IN CASE WHEN NOT held THEN [1] END | DELETE vertex)
