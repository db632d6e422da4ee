CYPHER 5
// Restores ρ ≤ μ around vertices with a stated degree. Gives the new degrees by type.
UNWIND $keys AS key
MATCH (vertex:FstVertex {graph: $graph, key: key})-[statement]-(:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.mu_stated AND vertex.mu < 1 AND statement.rho > vertex.mu
WITH statement, min(vertex.mu) AS cap
SET statement.rho = cap
RETURN type(statement), collect(DISTINCT cap)
