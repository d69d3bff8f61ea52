"""The sources of links: those that a caller gives, a path-loss model with one spectrum, and TR 38.901."""
