"""This package decides whether and when work may run, from its forecast, the limits and the lanes."""
