CYPHER 5
// How many deleted statements are there again, just as they were.
// Each triple is [subject's key, type, object's key, {time|place: claims}, graph].
UNWIND $batch.triples AS triple
MATCH (object:FstVertex {graph: triple[4], key: triple[2]})
USING INDEX SEEK object:FstVertex(graph, key)
CALL (object, triple) {
  MATCH (subject:FstVertex {graph: triple[4], key: triple[0]})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = triple[1]
  RETURN statement
}
// For each statement of those triples:
WITH triple, statement
WHERE %{claims_row} = triple[3][coalesce(statement.time, '') + '|' + coalesce(statement.place, '')]
RETURN count(statement)
