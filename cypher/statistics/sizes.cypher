CYPHER 5
// How many relationships start in each of some graphs.
UNWIND $batch.graphs AS graph
CALL (graph) {
  MATCH (subject:FstVertex {graph: graph})-->()
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE subject.key IS NOT NULL
  RETURN count(*) AS size
}
RETURN collect(size)
