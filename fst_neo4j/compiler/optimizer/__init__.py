"""Rewrites from tree to tree, one to a file. `passes` lists them in their order."""
