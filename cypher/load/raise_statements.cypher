CYPHER 5
// A statement that is already there keeps the higher degree and the earlier reference time.
// Each triple is [subject's key, type, object's id, {time|place: position in the columns}].
// Gives the positions found, and the types in which a triple now has several statements.
// Without the hint, a plan made on an empty database scans all relationships for each triple.
UNWIND $batch.triples AS triple
MATCH (object) WHERE elementId(object) = triple[2]
CALL (object, triple) {
  MATCH (subject:FstVertex {graph: $graph, key: triple[0]})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = triple[1] AND statement.rho IS NOT NULL
  RETURN statement,
         triple[3][coalesce(statement.time, '') + '|' + coalesce(statement.place, '')] AS i
}
WITH triple[1] AS type, statement, i, $batch.rhos[i] AS rho, $batch.references[i] AS given
WITH type, statement, i, rho,
     CASE WHEN given IS NULL OR $batch.ticks THEN given
          ELSE datetime.fromepoch(given, $batch.reference_nanos[i]) END AS reference
FOREACH (_ IN CASE WHEN rho > statement.rho THEN [1] END | SET statement.rho = rho)
FOREACH (_ IN CASE WHEN coalesce(reference < statement.reference, reference IS NOT NULL) THEN [1] END |
  SET statement.reference = reference)
RETURN collect(i), collect(DISTINCT CASE WHEN i IS NULL THEN type END)
