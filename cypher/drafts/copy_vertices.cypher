CYPHER 5
MATCH (vertex:FstVertex {graph: $source})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
CREATE (copy:$([label IN labels(vertex) WHERE label STARTS WITH 'Fst']))
SET copy = vertex {.*, graph: $graph}
