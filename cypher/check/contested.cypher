CYPHER 5
// The names of the dataset's graphs whose data another entry has too, or is marked for removal.
// Ids have no index, so the owners are grouped.
CALL () {
  MATCH (graph:FstGraph)
  RETURN graph.id AS id, CASE WHEN graph.dataset = $dataset THEN graph.name END AS name
  UNION ALL
  MATCH (marker:FstStaged) RETURN marker.graph AS id, null AS name
}
WITH id, count(*) AS owners, collect(name) AS names WHERE owners > 1 AND id IS NOT NULL
UNWIND names AS name
RETURN collect(name)
