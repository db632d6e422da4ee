CYPHER 5
// An index serves one relationship type, which is filled in here.
CREATE RANGE INDEX `fst_reach_%{type}` IF NOT EXISTS
FOR ()-[statement:`%{type}`]-() ON (statement.reach, statement.start)
