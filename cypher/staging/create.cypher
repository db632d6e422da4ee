CYPHER 5
CREATE (:FstStaged {dataset: $dataset, graph: $graph, claim: $claim})
