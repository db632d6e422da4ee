"""Readers and writers of files. `importer` is the way in, and `exporter` the way out."""
