"""Functions on places."""
