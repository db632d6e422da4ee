CYPHER 5
// A constraint's index is listed before the constraint holds, and does not count until then.
SHOW INDEXES YIELD name, owningConstraint
WHERE name STARTS WITH 'fst_'
  AND (owningConstraint IS NOT NULL
       OR NOT name IN ['fst_dataset_name', 'fst_graph_name', 'fst_vertex_key'])
RETURN collect(name)
