CYPHER 5
// An index serves one relationship type, which is filled in here.
CREATE TEXT INDEX `fst_sources_%{type}` IF NOT EXISTS
FOR ()-[statement:`%{type}`]-() ON (statement.claim_sources)
