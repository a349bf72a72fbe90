"""The batch of ranked units, the scaling of values, and the parsing of cells."""
