"""One algebra for SPARQL and all its extensions. It knows nothing of Cypher."""
