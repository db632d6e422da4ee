CYPHER 5
// For each statement, its element id, subject, type and object, and whether it has a place and a mark.
UNWIND $batch.ids AS id
MATCH (subject)-[statement]->(object) WHERE elementId(statement) = id
RETURN collect([
  id, coalesce(subject.term, subject.key), type(statement), coalesce(object.term, object.key),
  statement.place IS NOT NULL, statement.inherited IS NOT NULL
])
