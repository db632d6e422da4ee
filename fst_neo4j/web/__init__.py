"""The HTTP server: the SPARQL endpoint, the graph store and the workbench."""
