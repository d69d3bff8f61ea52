"""This package holds the methods that sum a pattern times a spectrum. `core.correlation.plan` chooses among them."""
