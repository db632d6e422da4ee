CYPHER 5
CREATE (:FstStaged {dataset: $dataset, graph: $graph, reservation: $reservation})
