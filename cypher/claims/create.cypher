CYPHER 5
// Either the claim itself, or relationship types that its holder has given out.
CREATE (:FstClaim {dataset: $dataset, id: $id, work: $work, graphs: $batch.graphs, types: $types})
