"""The parts of the Co-occurrence page."""
