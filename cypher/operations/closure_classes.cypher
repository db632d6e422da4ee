CYPHER 5
// Each member is [resource's key, class's key, ρ]. The classes are vertices already.
// Gives the number of statements that were added or raised.
UNWIND $batch.members AS member
MATCH (subject:FstVertex {graph: $graph, key: member[0]})
USING INDEX SEEK subject:FstVertex(graph, key)
MATCH (class:FstVertex {graph: $graph, key: member[1]})
USING INDEX SEEK class:FstVertex(graph, key)
WITH subject, class, CASE WHEN class.mu < member[2] THEN class.mu ELSE member[2] END AS rho
WITH subject, class, rho, COLLECT {
  MATCH (subject)-[it]->(class)
  WHERE type(it) = $type AND it.place IS NULL AND it.start IS NULL AND it.given IS NULL
  RETURN it
}[0] AS stored
WHERE stored IS NULL OR stored.rho < rho
SET stored.rho = rho
FOREACH (_ IN CASE WHEN stored IS NULL THEN [1] END |
  CREATE (subject)-[:$($type) {graph: $graph, rho: rho}]->(class))
RETURN count(*)
