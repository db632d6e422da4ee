CYPHER 5
// A resource with no stated place has the one that all its placed incoming statements share.
// Gives the number of vertices whose place changed.
// A vertex keeps its place if that is the one of all the statements just `added` to it. If they were
// only `thinned`, it keeps it while one of them is left there.
// The hints keep a plan that was made on an empty database from scanning.
UNWIND range(0, size($batch.keys) - 1) AS i
WITH coalesce($batch.graphs[i], $graph) AS graph, $batch.keys[i] AS key, $batch.added[i] AS added
MATCH (vertex:FstVertex {graph: graph, key: key})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.place_stated IS NULL AND NOT vertex:FstLiteral AND NOT coalesce(vertex.place = added, false)
WITH graph, key, vertex, CASE WHEN $batch.thinned THEN vertex.place END AS kept
OPTIONAL CALL (graph, key, kept) {
  WITH graph, key, kept WHERE kept IS NOT NULL
  MATCH (object:FstVertex {graph: graph, key: key})<-[left]-(:FstVertex {graph: graph})
  USING INDEX SEEK object:FstVertex(graph, key)
  WHERE left.place = kept AND left.rho IS NOT NULL
  RETURN left LIMIT 1
}
WITH graph, key, vertex, left WHERE left IS NULL
CALL (graph, key) {
  MATCH (object:FstVertex {graph: graph, key: key})<-[statement]-(:FstVertex {graph: graph})
  USING INDEX SEEK object:FstVertex(graph, key)
  WHERE statement.place IS NOT NULL AND statement.rho IS NOT NULL
  WITH DISTINCT statement.place AS wkt LIMIT 2
  RETURN CASE WHEN count(wkt) = 1 THEN min(wkt) END AS shared
}
WITH graph, key, vertex, shared WHERE coalesce(vertex.place, '') <> coalesce(shared, '')
OPTIONAL CALL (graph, key, shared) {
  WITH graph, key, shared WHERE shared IS NOT NULL
  MATCH (object:FstVertex {graph: graph, key: key})<-[first]-(:FstVertex {graph: graph})
  USING INDEX SEEK object:FstVertex(graph, key)
  WHERE first.place = shared AND first.rho IS NOT NULL
  RETURN first LIMIT 1
}
SET vertex += {
  place: first.place, point: first.point, low: first.low, high: first.high,
  west: first.west, south: first.south, east: first.east, north: first.north
}
RETURN count(vertex)
