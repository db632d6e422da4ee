"""Makes tracks of fixes, and measures and cuts them."""
