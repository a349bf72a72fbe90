"""The public functions: check the input, call the mathematics, and word the result."""
