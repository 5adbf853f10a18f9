"""Choosing among a word's translations by co-occurrence in unrelated corpora."""
