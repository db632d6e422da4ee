"""The Cypher and the client steps for property paths."""
