CYPHER 5
// A dataset that holds nothing leaves nothing behind.
MATCH (dataset:FstDataset {name: $dataset})
OPTIONAL MATCH (graph:FstGraph {dataset: $dataset})
DELETE graph, dataset
