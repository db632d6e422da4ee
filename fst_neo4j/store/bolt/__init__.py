"""The driver, and what this package adds to it: errors, retries, deadlines and heartbeats."""
