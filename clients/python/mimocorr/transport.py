"""Requests to the service. None of them changes anything there, so each can safely be sent again."""

import io
import itertools
import json
import os
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import numpy as np

from mimocorr.values import Result, decoded, encoded

R = TypeVar("R", bound=Result)

File = str | os.PathLike[str] | bytes
"""The path of a file, or its content."""

_LOST_TRIES, _FIRST_WAIT = 7, 0.1
"""The wait in seconds doubles after each lost connection."""


class Refusal(Exception):
    """The service gave no answer. `errors` holds each field at fault with its message, and `field` is the first."""

    def __init__(self, status: int, kind: str, errors: Sequence[tuple[str, str]]) -> None:
        super().__init__(status, kind, errors)
        self.status, self.kind, self.errors, self.field = status, kind, errors, errors[0][0]

    def __str__(self) -> str:
        return " | ".join(f"{field}: {message}" for field, message in self.errors)

    @classmethod
    def of(cls, reply: httpx.Response) -> Self:
        try:
            problem = reply.json()
            errors = [(each["field"], each["message"]) for each in problem["errors"]]
            return cls(reply.status_code, problem["type"].rpartition(":")[2], errors)
        except (ValueError, LookupError, TypeError):  # from a proxy, or from another service
            kind = "too-large" if reply.status_code == 413 else "other"
            return cls(reply.status_code, kind, [("body", f"{reply.url.path} gave the status {reply.status_code}")])


class Unreachable(ConnectionError):
    """No service answered, after several tries."""


class ResultWarning(UserWarning):
    """Something to know about a result. The message begins with the `code`, so that a filter can match it."""

    @property
    def code(self) -> str:
        return str(self).partition(":")[0]


def warning_codes(reply: httpx.Response) -> list[str]:
    return [code for code in reply.headers.get("mimocorr-warnings", "").split(",") if code]


class Transport:
    def __init__(
        self, url: str | Sequence[str] | None = None, api_key: str | None = None, timeout: float = 600
    ) -> None:
        """`url` may list several replicas. It defaults to MIMOCORR_URL, and `api_key` to MIMOCORR_KEY.

        `timeout` is how many seconds to wait for an answer, and for a busy service.
        """
        url = url or os.environ.get("MIMOCORR_URL") or "http://127.0.0.1:8000"
        self._urls, self._turns = (
            [each.rstrip("/") for each in ([url] if isinstance(url, str) else url)],
            itertools.count(),
        )
        key, self._timeout = api_key or os.environ.get("MIMOCORR_KEY"), timeout
        headers = {"Authorization": f"Bearer {key.strip()}"} if key else {}
        self._http = httpx.Client(headers=headers, timeout=httpx.Timeout(timeout, connect=10))

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(self, path: str, fields: dict[str, Any] | None, file: File | None = None) -> httpx.Response:
        """GET without `fields`. Beside a `file`, they are the query."""
        options: dict[str, Any] = {}
        if file is not None:
            options = {
                "params": encoded(fields),
                "content": file if isinstance(file, bytes) else Path(file).read_bytes(),
            }
        elif fields is not None:
            options = {"content": json.dumps(encoded(fields)), "headers": {"Content-Type": "application/json"}}
        lost, deadline, turn = 0, time.monotonic() + self._timeout, next(self._turns)
        while True:
            url, turn = self._urls[turn % len(self._urls)] + path, turn + 1
            try:
                reply = self._http.request("GET" if fields is None else "POST", url, **options)
            except (httpx.UnsupportedProtocol, httpx.LocalProtocolError):
                raise ValueError(
                    "the url must begin with http:// or https://, and the key must be plain text"
                ) from None
            except httpx.TransportError as error:
                cause, lost = repr(error), _LOST_TRIES if isinstance(error, httpx.ReadTimeout) else lost + 1
            else:
                wait = reply.headers.get("retry-after", "")
                if reply.is_success:
                    return reply
                if reply.status_code in (429, 503) and wait.isdigit() and time.monotonic() + int(wait) < deadline:
                    time.sleep(int(wait))
                    continue
                if wait or reply.status_code not in (502, 503, 504):
                    raise Refusal.of(reply)
                cause, lost = f"a proxy answered {reply.status_code}", lost + 1
            if lost >= _LOST_TRIES:
                raise Unreachable(f"no answer from {httpx.URL(url).netloc.decode()}: {cause}; check that it runs")
            time.sleep(_FIRST_WAIT * 2 ** (lost - 1))

    def _result(self, kind: type[R], path: str, fields: dict[str, Any] | None = None, file: File | None = None) -> R:
        answer = self._send(path, fields, file).json()
        for each in answer["warnings"]:
            warnings.warn(f"{each['code']}: {each['message']}", ResultWarning, stacklevel=3)
        result: R = decoded(answer, kind)
        return result

    def _file(self, path: str, fields: dict[str, Any]) -> Any:
        """A .npy as its array, a .npz as a dict of arrays, and a .mat as its bytes."""
        reply = self._send(path, fields)
        for code in warning_codes(reply):
            warnings.warn(f"{code}: the same request for JSON says more", ResultWarning, stacklevel=3)
        if path.endswith("mat"):
            return reply.content
        loaded = np.load(io.BytesIO(reply.content))
        return dict(loaded) if path.endswith("npz") else loaded
