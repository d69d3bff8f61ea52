"""This module turns a method's fields into a request, and the reply into a result."""

import io
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import numpy as np

from mimocorr.connection import Connection, HttpConnection, Request
from mimocorr.replies import Refusal, ResultWarning, Unreachable, accepted, file_in, json_in, warning_messages
from mimocorr.values import Result, decoded, encoded

__all__ = ["DEFAULT_URL", "File", "Refusal", "ResultWarning", "Transport", "Unreachable"]  # pickles name these here

R = TypeVar("R", bound=Result)

File = str | os.PathLike[str] | bytes
"""A file is given as its path, or as its content."""

DEFAULT_URL = "http://127.0.0.1:8000"


class Transport:
    def __init__(
        self, url: str | Sequence[str] | None = None, api_key: str | None = None, timeout: float | None = 600
    ) -> None:
        """Prepare a connection to the service.

        Args:
            url: The address of the service, or a list of replicas. The default is MIMOCORR_URL, or else port 8000 of
                this machine.
            api_key: The key that the service requires, if any. The default is MIMOCORR_KEY.
            timeout: The seconds to wait for an answer, and for a busy service. None or inf means no limit.
        """
        if timeout is not None and not timeout > 0:
            raise ValueError("timeout must be above 0 seconds, or None for no limit")
        url = url or os.environ.get("MIMOCORR_URL") or DEFAULT_URL
        key = api_key or os.environ.get("MIMOCORR_KEY")
        self._connection: Connection = HttpConnection([url] if isinstance(url, str) else url, key, timeout)

    def close(self) -> None:
        """Close the connection, and stop any service that this client has started on this machine."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, path: str, fields: dict[str, Any] | None, file: File | None = None) -> httpx.Response:
        """Send a request, and return the successful reply.

        The `fields` are plain JSON. They are the body, or the query if there is a `file`. Without them the request is a
        GET.
        """
        if file is not None:
            request = Request.of_file(path, file if isinstance(file, bytes) else Path(file).read_bytes(), fields or {})
        else:
            request = Request(path) if fields is None else Request.of_json(path, fields)
        return accepted(self._connection.send(request))

    def _result(self, kind: type[R], path: str, fields: dict[str, Any] | None = None, file: File | None = None) -> R:
        answer = json_in(self._send(path, encoded(fields), file))
        for warning in answer["warnings"]:
            warnings.warn(f"{warning['code']}: {warning['message']}", ResultWarning, stacklevel=3)
        result: R = decoded(answer, kind)
        return result

    def _file(self, path: str, fields: dict[str, Any]) -> Any:
        """Return a .npy file as its array, a .npz file as a dict of arrays, and a .mat file as its bytes."""
        reply = self._send(path, encoded(fields))
        content = file_in(reply)
        for code, message in warning_messages(reply).items():
            warnings.warn(f"{code}: {message}", ResultWarning, stacklevel=3)
        if path.endswith("mat"):
            return content
        loaded = np.load(io.BytesIO(content))
        return dict(loaded) if path.endswith("npz") else loaded
