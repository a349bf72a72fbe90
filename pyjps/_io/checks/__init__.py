"""Mistakes of data entry, and rows that summarise others."""
