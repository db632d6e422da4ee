CYPHER 5
// Statements go first, so that no transaction has to hold all those of one busy vertex.
MATCH (:FstDraft {graph: $graph, retired: true})
MATCH (subject:FstVertex {graph: $graph})-[statement]->(:FstVertex)
USING INDEX subject:FstVertex(graph, key)
WHERE subject.key IS NOT NULL
CALL (statement) { DELETE statement } IN TRANSACTIONS OF 20000 ROWS
