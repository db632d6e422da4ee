CYPHER 5
// Each triple is [subject's key, type, object's key, {time|place: true}, graph], where * means any.
// Gives [graph, type] for each deleted one, and [graph, key] for the vertices that placed ones ended
// at. With `listed`, it also gives [graph, subject's key, type, object's key, time|place, claims]
// of each.
UNWIND $batch.triples AS triple
MATCH (object:FstVertex {graph: triple[4], key: triple[2]})
USING INDEX SEEK object:FstVertex(graph, key)
CALL (object, triple) {
  MATCH (subject:FstVertex {graph: triple[4], key: triple[0]})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = triple[1] AND statement.rho IS NOT NULL
  RETURN statement
}
// For each statement of those triples:
WITH triple, statement
WHERE any(time IN ['*', coalesce(statement.time, '')] WHERE
      any(place IN ['*', coalesce(statement.place, '')] WHERE triple[3][time + '|' + place]))
WITH statement, [triple[4], triple[1]] AS type,
     CASE WHEN statement.place IS NOT NULL THEN [triple[4], triple[2]] END AS key,
     CASE WHEN $batch.listed THEN [triple[4]] + triple[..3] + [
       coalesce(statement.time, '') + '|' + coalesce(statement.place, ''), %{claims_row}
     ] END AS was
DELETE statement
RETURN collect(type), collect(DISTINCT key), collect(was)
