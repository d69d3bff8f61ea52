"""The log has one JSON object per line on standard error, so that no caller's text can forge a line."""

import json
import logging
import sys
import threading
import time
from typing import Any

import orjson

logger = logging.getLogger("mimocorr")

_UPGRADE_ADVICE = ("Unsupported upgrade request", "No supported WebSocket library")
"""Java's client offers an upgrade with each request. Ignoring it is the right answer, and not worth two log lines."""


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {"time": round(record.created, 3), "level": record.levelname.lower(), "message": record.getMessage()}
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, separators=(",", ":"))


def configure(level: str) -> None:
    """Send every library's records, Python's warnings and uncaught exceptions to standard error."""
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    handler.addFilter(lambda record: not str(record.msg).startswith(_UPGRADE_ADVICE))
    logging.basicConfig(handlers=[handler], level=max(logging.WARNING, logging.getLevelName(level.upper())), force=True)
    for named_logger in (logger, logging.getLogger("uvicorn")):
        named_logger.setLevel(level.upper())
    logging.captureWarnings(True)
    sys.excepthook = lambda _, error, __: logger.error("uncaught exception", exc_info=error)
    threading.excepthook = lambda fault: logger.error("uncaught exception in a thread", exc_info=fault.exc_value)


def log_request(fields: dict[str, Any]) -> None:
    """Write the log line of a request directly, since a `LogRecord` would cost more than the rest of `/healthz`."""
    if logger.isEnabledFor(logging.INFO):
        line = {"time": round(time.time(), 3), "level": "info", "message": "request", **fields}
        try:
            sys.stderr.write(orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE).decode())
        except OSError:  # a full disk or a closed pipe must not cost a caller its answer
            return
