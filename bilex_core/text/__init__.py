"""Records, tokenisers and vocabularies: the only package that knows particular languages."""
