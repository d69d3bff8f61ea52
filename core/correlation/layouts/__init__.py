"""The distinct lags of each kind of array, and how moments and rays are summed over them."""
