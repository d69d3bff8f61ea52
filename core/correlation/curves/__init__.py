"""This package gives curves for one end of a link: ρ against distance, Fourier coefficients, and profiles to plot."""
