CYPHER 5
// Neo4j compares two strings from its store by code point, and any other two by UTF-16 units. A
// transaction whose new keys are of both sorts cannot find them all again, and even its constraint
// lets duplicates in. So `replace` turns each copied key into the other sort, and changes no text.
MATCH (vertex:FstVertex {graph: $source})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
CREATE (copy:$([label IN labels(vertex) WHERE label STARTS WITH 'Fst']))
SET copy = vertex {.*, graph: $graph, key: replace(vertex.key, 'a', 'a')}
