"""The Unified Code for Units of Measure: its grammar and its table."""
