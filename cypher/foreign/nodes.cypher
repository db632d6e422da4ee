// The nodes of someone else's graph. These statements name no version of Cypher, so that servers
// older than ours can run them. An embedding's numbers stay where they are, and give a null.
MATCH (node)
WHERE none(label IN labels(node) WHERE label IN $ignored)
  AND ($labels IS NULL OR any(label IN labels(node) WHERE label IN $labels))
RETURN elementId(node), labels(node), [key IN keys(node) | [
  key,
  CASE WHEN node[key] IS :: LIST<FLOAT>
       THEN CASE WHEN size(node[key]) <= $longest THEN node[key] END
       ELSE node[key] END
]]
