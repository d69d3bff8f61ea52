"""HTTP: parse, encode, refuse, log and count."""
