CYPHER 5
// The default graph's name is the empty string.
MATCH (dataset:FstDataset {name: $dataset})
SET dataset += $properties
FOREACH (entry IN $changed |
  MERGE (graph:FstGraph {dataset: $dataset, name: entry.name})
  ON CREATE SET graph.tick = $tick
  SET graph += entry)
WITH dataset
MATCH (graph:FstGraph {dataset: $dataset}) WHERE graph.name IN $removed
DELETE graph
