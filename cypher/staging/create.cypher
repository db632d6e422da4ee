CYPHER 5
CREATE (:FstDraft {dataset: $dataset, graph: $graph})
