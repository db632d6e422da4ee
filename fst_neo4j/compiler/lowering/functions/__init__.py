"""The Cypher for each function, in the cases that Cypher can do exactly."""
