"""The RDF syntaxes, with degrees, places and times as annotations."""
