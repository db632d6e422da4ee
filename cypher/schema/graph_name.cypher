CYPHER 5
CREATE CONSTRAINT fst_graph_name IF NOT EXISTS
FOR (graph:FstGraph) REQUIRE (graph.dataset, graph.name) IS UNIQUE
