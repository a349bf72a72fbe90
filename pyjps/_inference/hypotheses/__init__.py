"""Test statistics, their null distributions, and p-values."""
