"""Findings in words, pictures and a page."""
