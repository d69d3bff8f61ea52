"""This package describes what receives the power: positions, patterns, orientation and polarisation."""
