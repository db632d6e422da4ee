"""Bytes on their way in and out, whatever their format."""
