"""Rewrites the comparisons that blurs make a matter of degree."""
