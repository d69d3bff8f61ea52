"""This package is the REST service and the command.

It is internal: mimocorr offers only the HTTP API, the command and the clients.
"""

__version__ = "1.3.0"
