CYPHER 5
// Commits together with the catalog: a graph is either listed there or marked here.
CALL () {
  MATCH (draft:FstDraft {dataset: $dataset})
  WHERE draft.graph IN $drafts AND NOT draft.graph IN $dead
  DELETE draft
}
FOREACH (graph IN $dead |
  MERGE (draft:FstDraft {dataset: $dataset, graph: graph})
  SET draft.retired = true)
