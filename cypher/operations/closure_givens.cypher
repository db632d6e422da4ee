CYPHER 5
// Marks the statements that a closure starts from, so that their claims stay as they are.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (it) { SET it.given = true }
IN TRANSACTIONS OF 10000 ROWS
