CYPHER 5
// For each page, its vertices: their properties as [name, value] pairs, whether they are labelled as
// literals, and up to two places of the statements that end at them.
UNWIND $batch.pages AS page
WITH page.graph AS graph, page.first AS first, page.last AS last
CALL (graph, first, last) {
  MATCH (vertex:FstVertex {graph: graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE first <= vertex.key <= last
  RETURN vertex
}
WITH graph, collect([
  [name IN keys(vertex) WHERE name IN $names | [name, CASE
    WHEN vertex[name] IS :: POINT THEN [vertex[name].x, vertex[name].y, vertex[name].srid]
    WHEN vertex[name] IS :: ZONED DATETIME THEN {instant: toString(vertex[name])}
    ELSE vertex[name] END]],
  vertex:FstLiteral,
  COLLECT {
    MATCH (vertex)<-[it]-(:FstVertex {graph: graph})
    WHERE NOT vertex:FstLiteral AND it.rho IS NOT NULL AND it.place IS NOT NULL
    RETURN DISTINCT it.place LIMIT 2
  }
]) AS rows
RETURN collect([graph, rows])
