CYPHER 5
// How many of these statements of a copy are in its $source too, with other claims.
UNWIND $batch.ids AS id
MATCH (from)-[copy]->(to) WHERE elementId(copy) = coalesce(id, %{no_scan})
WITH copy, from.key AS subject_key, to.key AS object_key
MATCH (object:FstVertex {graph: $source, key: object_key})
USING INDEX SEEK object:FstVertex(graph, key)
CALL (copy, subject_key, object) {
  MATCH (subject:FstVertex {graph: $source, key: subject_key})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = type(copy) AND statement.rho IS NOT NULL
    AND coalesce(statement.time, '') = coalesce(copy.time, '')
    AND coalesce(statement.place, '') = coalesce(copy.place, '')
    AND (statement.rho < copy.rho OR %{claims_differ})
  RETURN statement
}
RETURN count(statement)
