"""The evaluators, which find the users' rates by a deterministic equivalent or by Monte Carlo simulation."""
