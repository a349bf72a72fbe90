"""Populations, simulated rankers, designs and planning."""
