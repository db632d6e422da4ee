CYPHER 5
// A statement that is already there keeps the higher degree, and their attributes are merged.
// Each triple is [subject's key, type, object's key, {time|place: position in the columns}, graph,
// object's id].
// Gives the positions found, [graph, type] where a triple now has several statements, and
// [position, element id] for the statements that changed.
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
WITH graph, type, a AS statement, i, rho, %{merged_pair} AS merged
WITH graph, type, statement, i, rho, merged, rho > statement.rho AS raised,
     any(it IN keys(merged)
         WHERE coalesce(merged[it] <> statement[it], merged[it] IS NOT NULL)) AS differs
FOREACH (_ IN CASE WHEN raised THEN [1] END | SET statement.rho = rho)
FOREACH (_ IN CASE WHEN differs THEN [1] END | SET statement += merged)
RETURN collect(i), collect(DISTINCT CASE WHEN i IS NULL THEN [graph, type] END),
       collect(CASE WHEN raised OR differs THEN [i, elementId(statement)] END)
