"""A method applied to a sample of any design, and the table of methods."""
