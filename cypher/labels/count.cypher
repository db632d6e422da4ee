CYPHER 5
MATCH ()-[statement:%{type}]->() WHERE statement.graph = $graph
WITH statement LIMIT $most
RETURN count(*)
