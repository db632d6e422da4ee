CYPHER 5
// Commits together with the catalog: a graph is either listed there or marked here.
CALL () {
  MATCH (marker:FstStaged {dataset: $dataset}) WHERE marker.graph IN $staged
  DELETE marker
}
FOREACH (graph IN $dead | CREATE (:FstStaged {dataset: $dataset, graph: graph, retired: true}))
