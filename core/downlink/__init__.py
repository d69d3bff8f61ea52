"""Many users served at once: their SINR by formula and by simulation."""
