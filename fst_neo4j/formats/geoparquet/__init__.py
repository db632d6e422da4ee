"""The geometries in Parquet files."""
