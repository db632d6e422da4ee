CYPHER 5
CREATE POINT INDEX fst_vertex_point IF NOT EXISTS FOR (vertex:FstVertex) ON (vertex.point)
