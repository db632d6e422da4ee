CYPHER 5
// Counts and extents of some graphs. An open end of a time lies at one of the sentinels.
UNWIND $batch.graphs AS graph
CALL (graph) {
  MATCH (vertex:FstVertex {graph: graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE vertex.key IS NOT NULL
  WITH CASE WHEN vertex.place_stated THEN vertex END AS it
  RETURN count(*) AS vertices,
         [min(coalesce(it.west, it.point.x)), min(coalesce(it.south, it.point.y)),
          max(coalesce(it.east, it.point.x)), max(coalesce(it.north, it.point.y))] AS stated
}
CALL (graph) {
  MATCH (subject:FstVertex {graph: graph})-[it]->(:FstVertex {graph: graph})
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE subject.key IS NOT NULL AND it.rho IS NOT NULL
  RETURN count(*) AS statements, [min(it.rho), max(it.rho)] AS degrees,
         [min(coalesce(it.west, it.point.x)), min(coalesce(it.south, it.point.y)),
          max(coalesce(it.east, it.point.x)), max(coalesce(it.north, it.point.y))] AS placed,
         [min(it.start), max(it.end)] AS ends
}
RETURN collect([statements, vertices, degrees, [stated, placed], [it IN ends | toString(it)]])
