"""Polylingual LDA (Mimno et al. 2009): one topic mixture a document pair, words by language."""
