"""Time, error and peak memory, side by side with stated baselines: `make bench`."""
