"""Populations, simulated rankers, and drawing samples."""
