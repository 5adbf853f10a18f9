"""The example-based engine."""
