"""The views of the Alignment, Phrase-based and Example-based pages."""
