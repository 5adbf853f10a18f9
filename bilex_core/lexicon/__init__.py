"""Finding translations: signals, MCCA, ranking and evaluation."""
