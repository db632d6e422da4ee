CYPHER 5
// All of our indexes, and those that are still being filled.
// A constraint's index is listed before the constraint holds, and does not count until then.
SHOW INDEXES YIELD name, owningConstraint, state
WHERE name STARTS WITH 'fst_'
  AND (owningConstraint IS NOT NULL
       OR NOT name IN ['fst_dataset_name', 'fst_graph_name', 'fst_vertex_key', 'fst_clock_dataset'])
RETURN collect(name), collect(CASE state WHEN 'POPULATING' THEN name END)
