CYPHER 5
// A statement that is already there keeps the higher degree, if that is all there is to pooling.
// Each triple is [subject's key, type, object's key, {time|place: position in the columns}, graph,
// object's id].
// Gives the positions found, [graph, type] where a triple now has several statements, and
// [position, element id] for the statements that changed, and for those that are left to Python.
// One that has inherited something is passed by. They are merged when labels are followed.
// Without the hint, a plan made on an empty database scans all relationships for each triple.
UNWIND $batch.triples AS triple
MATCH (object) WHERE elementId(object) = triple[5]
CALL (object, triple) {
  MATCH (subject:FstVertex {graph: triple[4], key: triple[0]})-[statement]->(object)
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE type(statement) = triple[1] AND statement.rho IS NOT NULL
  RETURN statement
}
// For each statement of those triples:
WITH triple, statement AS a WHERE a.inherited IS NULL
WITH triple, a, triple[3][coalesce(a.time, '') + '|' + coalesce(a.place, '')] AS i
WITH triple[4] AS graph, triple[1] AS type, a, i, $batch.rhos[i] AS rho, {%{given_attributes}} AS b
WITH graph, type, a, i, rho, $batch.listed[i] IS NULL AND %{is_trivial_pair} AS trivial
WITH graph, type, a, i, rho, trivial, trivial AND rho > a.rho AS raised
FOREACH (_ IN CASE WHEN raised THEN [1] END | SET a.rho = rho)
RETURN collect(i), collect(DISTINCT CASE WHEN i IS NULL THEN [graph, type] END),
       collect(CASE WHEN raised THEN [i, elementId(a)] END),
       collect(CASE WHEN i IS NOT NULL AND NOT trivial THEN [i, elementId(a)] END)
