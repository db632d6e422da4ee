CYPHER 5
// Waits for the claim's holder. That runs this first, and commits it last.
MATCH (claim:FstClaim {dataset: $dataset, id: $id}) WHERE claim.types IS NULL
DELETE claim
