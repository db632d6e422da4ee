CYPHER 5
// How many relationship types the database has ever had, and how many of the wanted are among them.
CALL db.stats.retrieve('TOKENS') YIELD data
RETURN size(data.relationshipTypes), size([it IN data.relationshipTypes WHERE $batch.wanted[it]])
