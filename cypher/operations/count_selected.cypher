CYPHER 5
// The statements of $types, or those that lie during $ends.
WITH [it IN $ends | CASE WHEN it IS :: STRING THEN datetime(it) ELSE it END] AS ends
MATCH (subject:FstVertex {graph: $graph})-[statement]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND statement.rho IS NOT NULL
  AND (type(statement) IN $types OR (ends[0] <= statement.start AND statement.end <= ends[1]))
RETURN count(*)
