CYPHER 5
// A constraint's index is listed before the constraint holds, and does not count until then.
SHOW INDEXES YIELD name, type, entityType, owningConstraint
WHERE name STARTS WITH 'fst_'
  AND (owningConstraint IS NOT NULL OR type = 'POINT' OR entityType = 'RELATIONSHIP')
RETURN collect(name)
