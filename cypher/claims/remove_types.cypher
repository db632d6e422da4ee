CYPHER 5
MATCH (claim:FstClaim {dataset: $dataset, id: $id}) WHERE claim.types IS NOT NULL
DELETE claim
