CYPHER 5
// The distinct times in a page that have ends but no text yet.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.start IS NOT NULL AND it.time IS NULL
WITH DISTINCT it.start AS start, it.end AS end
RETURN collect([toString(start), toString(end)])
