"""The ways to sum a pattern times a spectrum. `core.correlation.plan` chooses among them."""
