"""Bessel and Legendre tables, and the fast form of Theorem 1."""
