CYPHER 5
// A page's names and texts. Only the start of a text has words.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last AND vertex.kind IN $kinds AND vertex.name IS NOT NULL
RETURN collect([elementId(vertex), left(vertex.name, 4000), vertex.kind])
