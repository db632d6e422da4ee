CYPHER 5
// It is no part of the catalog, so the version stays.
MATCH (dataset:FstDataset {name: $dataset})
SET dataset.backlog = $backlog
