"""Variances, resampling and intervals, on batches of samples."""
