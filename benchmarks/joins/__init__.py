"""Joins by place and time, against Cypher written by hand and DuckDB."""
