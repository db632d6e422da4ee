"""Searches in graphs that are given as plain values. They know neither SPARQL nor Neo4j."""
