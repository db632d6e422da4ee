CYPHER 5
// Waits for the reservation's holder. That runs this first, and commits it last.
MATCH (reservation:FstReservation {dataset: $dataset, id: $id}) WHERE reservation.types IS NULL
DELETE reservation
