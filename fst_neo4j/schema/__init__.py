"""The stored format, as plain values: what a term's node holds, and what the catalog knows."""

FORMAT_VERSION = 1
VERTEX_LABEL = "FstVertex"
