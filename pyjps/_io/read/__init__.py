"""From a table to a sample, a population or a list of units."""
