CYPHER 5
// Only a search creates it, since it slows every write of a name.
CREATE TEXT INDEX fst_vertex_words IF NOT EXISTS FOR (vertex:FstVertex) ON (vertex.words)
