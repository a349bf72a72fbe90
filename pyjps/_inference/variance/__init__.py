"""Variances of estimates: by formula, by the jackknife and by the bootstrap."""
