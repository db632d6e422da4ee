CYPHER 5
// Copies the ends of the statements of degree $least or more.
// staging/copy_vertices says why the key goes through `replace`.
MATCH (vertex:FstVertex {graph: $source})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
  AND EXISTS { (vertex)-[statement]-(:FstVertex {graph: $source}) WHERE statement.rho >= $least }
CREATE (copy:$([label IN labels(vertex) WHERE label STARTS WITH 'Fst']))
SET copy = vertex {.*, graph: $graph, key: replace(vertex.key, 'a', 'a')}
