"""The Monte Carlo engine, and `simulate`."""
