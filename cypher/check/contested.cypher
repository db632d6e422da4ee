CYPHER 5
// The names of the dataset's graphs whose data another entry claims too, or is marked for removal.
MATCH (graph:FstGraph {dataset: $dataset})
WHERE EXISTS { MATCH (other:FstGraph {id: graph.id}) WHERE other <> graph }
   OR EXISTS { MATCH (:FstStaged {graph: graph.id}) }
RETURN collect(graph.name)
