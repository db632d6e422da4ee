"""Fetches, starts and stops a local Neo4j, for users who name no server of their own.

Every `connect()` to it passes through `home` and `server`, so those import the rest late.
"""
