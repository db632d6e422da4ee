CYPHER 5
MATCH (dataset:FstDataset {name: $dataset})
RETURN dataset.backlog
