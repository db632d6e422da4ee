"""Searches that need no query."""
