"""The views of the experiment pages."""
