CYPHER 5
// Restores ρ ≤ μ around vertices with a stated degree. Gives the new degrees by graph and type.
UNWIND range(0, size($batch.keys) - 1) AS i
WITH $batch.graphs[i] AS graph, $batch.keys[i] AS key
MATCH (vertex:FstVertex {graph: graph, key: key})-[statement]-(:FstVertex {graph: graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.mu_stated AND vertex.mu < 1 AND statement.rho > vertex.mu
WITH graph, statement, min(vertex.mu) AS cap
SET statement.rho = cap
RETURN graph, type(statement), collect(DISTINCT cap)
