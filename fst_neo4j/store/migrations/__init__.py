"""Brings a dataset that an earlier release stored up to the current format."""
