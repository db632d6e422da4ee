CYPHER 5
// Waits for a batch or a commit that is still under way.
MATCH (draft:FstDraft {graph: $graph})
SET draft.retired = true
