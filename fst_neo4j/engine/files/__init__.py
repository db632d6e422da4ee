"""Joins the formats' readers and writers to the store."""
