CYPHER 5
MERGE (clock:FstClock {dataset: $dataset})
SET clock.tick = $tick
WITH clock
MATCH (graph:FstGraph {dataset: $dataset})
SET graph.tick = $tick
