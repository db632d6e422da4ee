CYPHER 5
// Only dates and times have a start.
CREATE RANGE INDEX fst_vertex_start IF NOT EXISTS FOR (vertex:FstVertex) ON (vertex.graph, vertex.start)
