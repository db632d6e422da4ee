"""Turns a property graph, as Neo4j holds one, into statements."""
