CYPHER 5
// The statements of some types that have a claim of $provenance, each with its type and the number
// of its reifiers. Where a type has a text index, that finds the $hashes.
UNWIND $hashes AS hash
CALL (hash) {
  MATCH ()-[statement:%{type}]->()
  WHERE statement.claim_sources CONTAINS hash
  RETURN statement
}
WITH statement SKIP 0
WITH statement WHERE statement.graph = $graph AND $provenance IN statement.claim_provenances
RETURN collect([
  elementId(statement), type(statement),
  size([n IN range(0, coalesce(size(statement.claim_reifiers), 0) - 1)
        WHERE statement.claim_reifiers[n] <> '' AND statement.claim_provenances[n] = $provenance])
])
