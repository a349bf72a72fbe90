"""Checks of a sample and of its ranks, and the quality of a ranker."""
