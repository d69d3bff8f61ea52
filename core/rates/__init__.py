"""What follows from correlation: mutual information, RZF, simulation and the cell."""
