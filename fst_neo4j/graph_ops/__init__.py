"""The papers' operations on whole graphs, as fixed Cypher statements."""
