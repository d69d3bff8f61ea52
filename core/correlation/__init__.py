"""From an array and a spectrum to a correlation matrix."""
