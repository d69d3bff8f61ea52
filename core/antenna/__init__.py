"""What receives the power: positions, patterns, orientation and polarisation."""
