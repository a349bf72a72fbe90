"""Which of a table's columns hold what, and their values as numbers and ranks."""
