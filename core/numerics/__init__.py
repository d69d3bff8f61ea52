"""Numerical tools that know nothing of antennas."""
