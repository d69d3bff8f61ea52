"""Curves of one end: ρ against distance, Fourier coefficients, and profiles for plotting."""
