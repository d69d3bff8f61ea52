"""The REST service and the command. Internal: the HTTP API and the command are what mimocorr offers."""

__version__ = "1.0.0"
