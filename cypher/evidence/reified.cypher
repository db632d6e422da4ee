CYPHER 5
// For the statements that leave a page and have reifiers: the triple's keys and type, and those.
MATCH (subject:FstVertex {graph: $graph})-[statement]->(object)
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND statement.claim_reifiers IS NOT NULL
RETURN collect([[subject.key, type(statement), object.key], statement.claim_reifiers])
