"""This package holds numerical tools that know nothing of antennas."""
