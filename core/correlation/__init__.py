"""This package computes the correlation matrix of an array under a power spectrum."""
