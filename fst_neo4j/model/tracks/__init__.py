"""Tracks, as plain values."""
