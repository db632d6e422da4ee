CYPHER 5
// The distinct lists of times in a page that are yet to be intersected.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.times IS NOT NULL
RETURN collect(DISTINCT it.times)
