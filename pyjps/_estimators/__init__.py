"""Array mathematics, a file per method. No pandas and no I/O."""
