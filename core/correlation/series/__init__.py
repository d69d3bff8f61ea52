"""This package holds the Bessel and Legendre tables, and the fast form of the paper's Theorem 1."""
