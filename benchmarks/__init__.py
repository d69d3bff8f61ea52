"""`make bench` measures time, error and peak memory, side by side with stated baselines."""
