"""A broad mix of standard SPARQL on plain triples, against Oxigraph."""
