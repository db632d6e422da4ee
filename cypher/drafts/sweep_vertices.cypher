CYPHER 5
MATCH (:FstDraft {graph: $graph, retired: true})
MATCH (vertex:FstVertex {graph: $graph}) WHERE vertex.key IS NOT NULL
CALL (vertex) { DETACH DELETE vertex } IN TRANSACTIONS OF 20000 ROWS
