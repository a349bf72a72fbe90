"""What a sample of any design says about its own ranking."""
