CYPHER 5
// Whether some statement in a page has claims that its degree alone does not tell.
MATCH (subject:FstVertex {graph: $graph})-[statement]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND (%{has_history})
WITH statement LIMIT 1
RETURN count(statement) > 0
