"""Atomic changes: the write transaction, staged graphs, and the ways to insert statements."""
