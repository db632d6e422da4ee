CYPHER 5
// Whether this user may run `types/every`, whose failure would end the transaction.
SHOW PROCEDURES EXECUTABLE YIELD name WHERE name = 'db.stats.retrieve'
RETURN count(name) > 0
