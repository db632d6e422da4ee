CYPHER 5
// What the catalog's own statement cannot show: the names of the dataset's graphs whose data
// another entry claims too or is marked for removal, and whether the dataset's node is there.
RETURN COLLECT {
  MATCH (graph:FstGraph {dataset: $dataset})
  WHERE EXISTS { MATCH (other:FstGraph {id: graph.id}) WHERE other <> graph }
     OR EXISTS { MATCH (:FstDraft {graph: graph.id}) }
  RETURN graph.name
}, EXISTS { MATCH (:FstGraph {dataset: $dataset}) } AND NOT EXISTS { MATCH (:FstDataset {name: $dataset}) }
