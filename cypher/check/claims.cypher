CYPHER 5
// The statements in some pages that list claims: the graph, the triple, the lower μ of the ends, the
// size or text of each property in $names, and the claims.
UNWIND $batch.pages AS page
WITH page.graph AS graph, page.first AS first, page.last AS last
CALL (graph, first, last) {
  MATCH (subject:FstVertex {graph: graph})
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE first <= subject.key <= last
  RETURN subject
}
MATCH (subject)-[statement]->(object:FstVertex {graph: graph})
WHERE statement.rho IS NOT NULL
  AND any(name IN $names WHERE statement[name] IS NOT NULL)
RETURN collect([
  graph, [subject.key, type(statement), object.key],
  CASE WHEN subject.mu < object.mu THEN subject.mu ELSE object.mu END,
  [name IN $names | CASE WHEN statement[name] IS :: LIST<ANY> NOT NULL THEN size(statement[name])
                         ELSE toStringOrNull(statement[name]) END],
  %{claims_row}
])
