CYPHER 5
CREATE CONSTRAINT fst_dataset_name IF NOT EXISTS
FOR (dataset:FstDataset) REQUIRE dataset.name IS UNIQUE
