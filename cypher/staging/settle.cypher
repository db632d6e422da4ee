CYPHER 5
// Commits together with the catalog: a graph is either listed there or marked here.
CALL () {
  MATCH (marker:FstStaged {dataset: $dataset})
  WHERE marker.graph IN $staged AND NOT marker.graph IN $dead
  DELETE marker
}
FOREACH (graph IN $dead |
  MERGE (marker:FstStaged {dataset: $dataset, graph: graph})
  SET marker.retired = true)
