CYPHER 5
// Gives a row if we hold the lock. Every staged graph of the dataset is then a dead writer's.
MATCH (dataset:FstDataset {name: $dataset, writer: $writer})
RETURN dataset.version,
       COLLECT { MATCH (marker:FstStaged {dataset: $dataset}) RETURN marker.graph }
