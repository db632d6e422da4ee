"""Verifies what the stored format promises."""
