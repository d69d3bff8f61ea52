"""This package describes where power comes from: distributions of one angle, and spectra on the sphere."""
