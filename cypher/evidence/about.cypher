CYPHER 5
// The statements about some reifiers: the reifier's key, the element id, the type and the object.
UNWIND $batch.keys AS key
MATCH (reifier:FstVertex {graph: $graph, key: key})-[statement]->(object:FstVertex {graph: $graph})
USING INDEX SEEK reifier:FstVertex(graph, key)
WHERE statement.rho IS NOT NULL
RETURN collect([
  key, elementId(statement), type(statement),
  coalesce('"' + object.name + '"@' + object.language, object.term, object.key)
])
