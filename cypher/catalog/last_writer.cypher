CYPHER 5
// Every write leaves a new random id here.
MATCH (dataset:FstDataset {name: $dataset})
RETURN dataset.writer
