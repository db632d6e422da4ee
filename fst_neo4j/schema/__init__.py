"""The stored format, as plain values. `storage` owns its names."""
