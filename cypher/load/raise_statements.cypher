CYPHER 5
// A statement that is already there keeps the higher degree and the earlier reference time.
// Each triple is [subject, type, object, {time|place: position in $rhos}].
// Gives the positions found, and the types in which a triple now has several statements.
UNWIND $triples AS triple
MATCH (subject) WHERE elementId(subject) = triple[0]
MATCH (object) WHERE elementId(object) = triple[2]
CALL (subject, object, triple) {
  MATCH (subject)-[statement]->(object) WHERE type(statement) = triple[1]
  RETURN statement,
         triple[3][coalesce(statement.time, '') + '|' + coalesce(statement.place, '')] AS i
}
WITH triple, statement, i, $rhos[i] AS rho, $references[i] AS given
WITH triple, statement, i, rho,
     CASE WHEN given IS :: STRING THEN datetime(given) ELSE given END AS reference
FOREACH (_ IN CASE WHEN rho > statement.rho THEN [1] END | SET statement.rho = rho)
FOREACH (_ IN CASE WHEN coalesce(reference < statement.reference, reference IS NOT NULL) THEN [1] END |
  SET statement.reference = reference)
RETURN collect(i), collect(DISTINCT CASE WHEN i IS NULL THEN triple[1] END)
