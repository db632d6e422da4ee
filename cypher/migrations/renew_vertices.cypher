CYPHER 5
// Each vertex takes its term's properties from a fresh vertex of that term, which is then removed.
UNWIND range(0, size($stored) - 1) AS i
MATCH (vertex) WHERE elementId(vertex) = $stored[i]
MATCH (fresh) WHERE elementId(fresh) = $fresh[i]
SET vertex += fresh {.*, graph: vertex.graph, mu: vertex.mu}
DELETE fresh
