CYPHER 5
// Either the reservation itself, or relationship types that its holder has given out.
CREATE (:FstReservation {dataset: $dataset, id: $id, work: $work, graphs: $batch.graphs, types: $types})
