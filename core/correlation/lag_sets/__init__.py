"""This package holds the lag sets: the distinct lags of each kind of array, and the sums at those lags."""
