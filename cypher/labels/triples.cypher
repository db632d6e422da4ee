CYPHER 5
MATCH (subject)-[statement:%{type}]->(object) WHERE statement.graph = $graph
RETURN collect(DISTINCT [subject.key, type(statement), object.key])
