"""Keeps the statistics in the catalog about right, apart from the writes that outdate them."""
