"""The forms in which a Cypher row can hold a SPARQL value."""
