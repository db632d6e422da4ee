CYPHER 5
// Gives a row if we hold the lock, or name no writer. With the lock, a staged graph of the dataset
// is a dead writer's unless it is reserved. One that its own writer is removing is left to that.
OPTIONAL MATCH (dataset:FstDataset {name: $dataset})
WITH dataset WHERE $writer IS NULL OR dataset.writer = $writer
OPTIONAL MATCH (clock:FstClock {dataset: $dataset})
RETURN dataset.version, coalesce(clock.tick, 0),
       COLLECT { MATCH (marker:FstStaged {dataset: $dataset})
                 WHERE coalesce(marker.swept, 0) < timestamp() - 3000
                 RETURN [marker.graph, CASE WHEN marker.retired IS NULL THEN marker.reservation END] },
       COLLECT { MATCH (reservation:FstReservation {dataset: $dataset})
                 RETURN [reservation.id, reservation.work, reservation.graphs, reservation.types] }
