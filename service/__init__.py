"""The REST service and the command. Internal: the HTTP API, the command and the clients are what mimocorr offers."""

__version__ = "1.2.0"
