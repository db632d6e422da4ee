"""Finds vertices by their names and labels."""
