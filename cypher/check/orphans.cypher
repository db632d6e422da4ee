CYPHER 5
// The graph ids, in the whole database, that have vertices but neither an entry nor a marker.
MATCH (vertex:FstVertex) WHERE vertex.graph IS NOT NULL AND vertex.key IS NOT NULL
WITH vertex.graph AS id, count(*) AS vertices
WITH collect([id, vertices]) AS found
// Another dataset may still be in format 1, whose markers are labelled FstDraft.
// A graph goes from marker to entry to marker, so this order misses none that moves on meanwhile.
WITH found, COLLECT { MATCH (marker:FstStaged|FstDraft) RETURN marker.graph } AS owned
WITH found, owned + COLLECT { MATCH (graph:FstGraph) RETURN graph.id } AS owned
WITH found, owned + COLLECT { MATCH (marker:FstStaged|FstDraft) RETURN marker.graph } AS owned
UNWIND found + [id IN owned | [id, null]] AS it
WITH it[0] AS id, max(it[1]) AS vertices, count(*) AS mentions
WHERE vertices IS NOT NULL AND mentions = 1
RETURN id, vertices
