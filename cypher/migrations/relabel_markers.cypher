CYPHER 5
// Format 1 labelled the markers of staged and retired graphs FstDraft.
MATCH (marker:FstDraft {dataset: $dataset})
SET marker:FstStaged
REMOVE marker:FstDraft
