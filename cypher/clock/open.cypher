CYPHER 5
// Announces a commit, and the graphs that it changes. It is committed before any part of that.
MERGE (clock:FstClock {dataset: $dataset})
SET clock.tick = $tick, clock.work = $work
WITH clock
UNWIND $batch.names AS name
MATCH (graph:FstGraph {dataset: $dataset, name: name})
USING INDEX SEEK graph:FstGraph(dataset, name)
SET graph.tick = $tick
