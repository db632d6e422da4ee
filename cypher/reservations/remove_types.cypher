CYPHER 5
MATCH (reservation:FstReservation {dataset: $dataset, id: $id}) WHERE reservation.types IS NOT NULL
DELETE reservation
