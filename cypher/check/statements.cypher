CYPHER 5
// For each rule that some pages' statements break: the graph, its name, how often, and one such triple.
UNWIND $batch.pages AS page
WITH page.graph AS graph, page.first AS first, page.last AS last
CALL (graph, first, last) {
  MATCH (subject:FstVertex {graph: graph})
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE first <= subject.key <= last
  RETURN subject
}
CALL (graph, subject) {
  MATCH (subject)-[it]->(object:FstVertex) WHERE it.rho IS NOT NULL OR $predicates[type(it)] IS NOT NULL
  UNWIND CASE WHEN coalesce(object.graph, '') <> graph THEN [CASE WHEN it.rho IS NOT NULL THEN 'crossing' END]
  ELSE [
    CASE WHEN NOT coalesce(0 <= it.rho <= 1, false) THEN 'degree' END,
    CASE WHEN it.rho > subject.mu OR it.rho > object.mu THEN 'above' END,
    CASE WHEN it.rho IS NOT NULL AND coalesce(it.graph, '') <> graph THEN 'misfiled' END,
    CASE WHEN subject:FstLiteral THEN 'literal' END,
    CASE WHEN object.key IS NULL THEN 'keyless' END
  ] END AS rule
  RETURN rule, type(it) AS type, object
  UNION ALL
  MATCH (subject)-[it]->(object:FstVertex {graph: graph}) WHERE it.rho IS NOT NULL
  WITH type(it) AS type, object, it.place AS place, it.time AS time, count(*) AS copies
  WHERE copies > 1
  RETURN 'duplicate' AS rule, type, object
}
WITH graph, rule, [subject.key, type, object.key] AS triple WHERE rule IS NOT NULL
RETURN graph, rule, count(*), min(triple)
