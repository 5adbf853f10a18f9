"""Fetching public data. Nothing else in Bilex uses the internet, and this only when asked."""
