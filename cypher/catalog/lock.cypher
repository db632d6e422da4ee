CYPHER 5
// Waits for the dataset's other writers. The lock lasts until this transaction ends.
MERGE (dataset:FstDataset {name: $dataset})
ON CREATE SET dataset.format = $format, dataset.migrated = $migrated
SET dataset.writer = $writer
