CYPHER 5
// Adds $subclass statements between pairs of classes, as strongly as their vertices allow. One that
// was already there is merged afterwards.
UNWIND $pairs AS pair
MERGE (lower:FstVertex {graph: $graph, key: pair[0].key})
ON CREATE SET lower += pair[0], lower.mu = 1.0, lower.words = toLower(replace(pair[0].name, '_', ' '))
MERGE (upper:FstVertex {graph: $graph, key: pair[1].key})
ON CREATE SET upper += pair[1], upper.mu = 1.0, upper.words = toLower(replace(pair[1].name, '_', ' '))
CREATE (lower)-[:$($subclass) {
  graph: $graph, rho: CASE WHEN lower.mu < upper.mu THEN lower.mu ELSE upper.mu END
}]->(upper)
