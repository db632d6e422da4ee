CYPHER 5
// Commits together with a migration's batch. The new version makes every client read the catalog
// again, and the new format makes an earlier release refuse it.
MATCH (dataset:FstDataset {name: $dataset})
SET dataset.format = $format, dataset.migrated = $migrated, dataset.cursor = $cursor,
    dataset.version = $version
