CYPHER 5
// An index serves one relationship type, which is filled in here.
CREATE POINT INDEX `fst_point_%{type}` IF NOT EXISTS FOR ()-[statement:`%{type}`]-() ON (statement.point)
