"""GeoJSON files: features become vertices and statements, and back."""
