"""Dates, durations and intervals."""
