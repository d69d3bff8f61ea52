"""The mathematics, in radians and wavelengths. Internal: the HTTP API and the command are what mimocorr offers."""
