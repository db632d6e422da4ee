CYPHER 5
OPTIONAL MATCH (clock:FstClock {dataset: $dataset})
WITH coalesce(clock.tick, 0) AS tick, clock.work AS work
OPTIONAL MATCH (dataset:FstDataset {name: $dataset})
RETURN tick, dataset.version, work
