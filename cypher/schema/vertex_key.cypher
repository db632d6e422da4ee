CYPHER 5
// Its index also lists a graph's vertices, given `key IS NOT NULL`.
CREATE CONSTRAINT fst_vertex_key IF NOT EXISTS
FOR (vertex:FstVertex) REQUIRE (vertex.graph, vertex.key) IS UNIQUE
