CYPHER 5
// Statements go first, so that no transaction has to hold all those of one busy vertex.
MATCH (:FstStaged {graph: $graph, retired: true})
MATCH (subject:FstVertex {graph: $graph})-[statement]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND statement.rho IS NOT NULL
CALL (statement) { DELETE statement }
IN TRANSACTIONS OF 10000 ROWS
