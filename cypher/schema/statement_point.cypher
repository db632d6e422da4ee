CYPHER 5
// An index serves one relationship type, which is filled in here.
CREATE POINT INDEX `fst_point_TYPE` IF NOT EXISTS FOR ()-[statement:`TYPE`]-() ON (statement.point)
