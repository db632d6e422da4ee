CYPHER 5
// The element ids of the statements of one triple whose `time|place` is in the map $extents.
MATCH (subject:FstVertex {graph: $graph, key: $subject})
USING INDEX SEEK subject:FstVertex(graph, key)
MATCH (object:FstVertex {graph: $graph, key: $object})
USING INDEX SEEK object:FstVertex(graph, key)
MATCH (subject)-[statement]->(object)
WHERE type(statement) = $type AND statement.rho IS NOT NULL
  AND $extents[coalesce(statement.time, '') + '|' + coalesce(statement.place, '')]
RETURN collect(elementId(statement))
