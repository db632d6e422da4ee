CYPHER 5
// The distinct places and times of some pages' statements, in chunks: the graph, [name, value]
// pairs, how many statements have it and one of their triples.
UNWIND $batch.pages AS page
WITH page.graph AS graph, page.first AS first, page.last AS last
CALL (graph, first, last) {
  MATCH (subject:FstVertex {graph: graph})
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE first <= subject.key <= last
  RETURN subject
}
CALL (graph, subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: graph}) WHERE it.rho IS NOT NULL
  RETURN it, object
}
UNWIND $groups AS names
WITH graph, [name IN names WHERE it[name] IS NOT NULL | [name, it[name]]] AS pairs,
     [subject.key, type(it), object.key] AS triple
WHERE pairs <> []
WITH graph, pairs, count(*) AS count, min(triple) AS triple
WITH collect([
  graph,
  [pair IN pairs | [pair[0], CASE
    WHEN pair[1] IS :: POINT THEN [pair[1].x, pair[1].y, pair[1].srid]
    WHEN pair[1] IS :: ZONED DATETIME THEN {instant: toString(pair[1])}
    ELSE pair[1] END]],
  count, triple
]) AS rows
UNWIND range(0, size(rows) - 1, 5000) AS first
RETURN rows[first..first + 5000]
