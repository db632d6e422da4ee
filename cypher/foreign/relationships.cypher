// The relationships that leave the nodes of nodes.cypher.
MATCH (node)
WHERE none(label IN labels(node) WHERE label IN $ignored)
  AND ($labels IS NULL OR any(label IN labels(node) WHERE label IN $labels))
WITH node SKIP 0
MATCH (node)-[link]->(other)
RETURN elementId(node), type(link), elementId(other), [key IN keys(link) | [
  key,
  CASE WHEN link[key] IS :: LIST<FLOAT>
       THEN CASE WHEN size(link[key]) <= $longest THEN link[key] END
       ELSE link[key] END
]]
