CYPHER 5
MATCH (vertex:FstVertex {graph: $source}) WHERE vertex.key IS NOT NULL
CALL (vertex) {
  CREATE (copy:$(labels(vertex)))
  SET copy = vertex {.*, graph: $graph}
} IN TRANSACTIONS OF 20000 ROWS
