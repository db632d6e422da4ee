CYPHER 5
// Where Neo4j Browser is served. Only an administrator may ask.
SHOW SETTINGS 'server.http.listen_address' YIELD value
RETURN toInteger(last(split(value, ':')))
