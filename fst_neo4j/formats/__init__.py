"""Readers and writers of files. `reading.read` is the way in, and `writing.write` the way out."""
