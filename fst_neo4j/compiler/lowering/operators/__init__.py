"""The Cypher for each operator that combines, extends, groups or orders solutions."""
