"""Bytes to records and back. Every file that Bilex reads for a user comes through here."""
