"""Reads a property graph that is not ours, in this database or in another."""
