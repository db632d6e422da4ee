CYPHER 5
// Gives a row if the graph holds anything.
MATCH (vertex:FstVertex {graph: $graph}) WHERE vertex.key IS NOT NULL
RETURN true LIMIT 1
