"""Figures, each with the table of its numbers. They use Plotly alone, so reports share them."""
