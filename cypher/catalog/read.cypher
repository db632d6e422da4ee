CYPHER 5
// A dataset's catalog node and those of its graphs.
MATCH (dataset:FstDataset {name: $dataset})
RETURN properties(dataset),
       COLLECT { MATCH (graph:FstGraph {dataset: $dataset}) WHERE graph.name IS NOT NULL
                 RETURN properties(graph) ORDER BY graph.name }
