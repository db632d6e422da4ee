"""Runs requests on a dataset. `core.Engine.query` shows the whole way from text to answer."""
