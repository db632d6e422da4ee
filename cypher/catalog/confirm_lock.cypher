CYPHER 5
// Gives a row if we hold the lock. Every draft of the dataset is then a dead writer's.
MATCH (dataset:FstDataset {name: $dataset, writer: $writer})
RETURN dataset.version,
       COLLECT { MATCH (draft:FstDraft {dataset: $dataset}) RETURN draft.graph }
