CYPHER 5
// How many of some graphs, each [name, id], no commit has been announced for after a tick.
CALL () {
  UNWIND $batch.graphs AS wanted
  MATCH (graph:FstGraph {dataset: $dataset, name: wanted[0]})
  USING INDEX SEEK graph:FstGraph(dataset, name)
  WHERE graph.id = wanted[1] AND graph.tick <= $since
  RETURN count(graph) AS untouched
}
OPTIONAL MATCH (clock:FstClock {dataset: $dataset})
OPTIONAL MATCH (dataset:FstDataset {name: $dataset})
RETURN untouched, coalesce(clock.tick, 0), dataset.version
