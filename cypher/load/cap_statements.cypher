CYPHER 5
// Restores ρ ≤ μ around vertices with a stated degree, or with `unstated` around any.
// Gives by graph and type the new degrees, and [element id, cap] for each list of claims that is
// too high. Python caps those.
UNWIND range(0, size($batch.keys) - 1) AS i
WITH $batch.graphs[i] AS graph, $batch.keys[i] AS key
MATCH (vertex:FstVertex {graph: graph, key: key})-[statement]-(:FstVertex {graph: graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE (vertex.mu_stated OR $batch.unstated) AND vertex.mu < 1
  AND (statement.rho > vertex.mu OR any(rho IN statement.claim_rhos WHERE rho > vertex.mu))
WITH graph, statement, min(vertex.mu) AS cap
WITH graph, statement, cap, statement.claim_rhos IS NULL AS plain
FOREACH (_ IN CASE WHEN plain THEN [1] END | SET statement.rho = cap)
RETURN graph, type(statement), collect(DISTINCT CASE WHEN plain THEN cap END),
       collect(CASE WHEN NOT plain THEN [elementId(statement), cap] END)
