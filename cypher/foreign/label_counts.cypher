// How many nodes have each set of labels.
MATCH (node)
WHERE none(label IN labels(node) WHERE label IN $ignored)
RETURN labels(node), count(*)
