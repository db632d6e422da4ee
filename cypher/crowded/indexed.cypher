CYPHER 5
SHOW INDEXES YIELD name, state WHERE name = $name AND state = 'ONLINE'
RETURN count(name) > 0
