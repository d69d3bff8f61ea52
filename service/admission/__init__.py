"""Whether and when work may run: its forecast, the limits, and the lanes."""
