CYPHER 5
// An index serves one relationship type, which is filled in here.
CREATE RANGE INDEX `fst_start_TYPE` IF NOT EXISTS FOR ()-[statement:`TYPE`]-() ON (statement.start)
