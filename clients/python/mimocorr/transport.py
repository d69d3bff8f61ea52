"""Requests to the service. None of them changes anything there, so each can safely be sent again."""

import io
import itertools
import json
import os
import threading
import time
import warnings
from collections.abc import Sequence
from concurrent.futures import CancelledError
from datetime import UTC
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import numpy as np

from mimocorr.proxies import proxy_mounts
from mimocorr.values import Result, decoded, encoded

R = TypeVar("R", bound=Result)

File = str | os.PathLike[str] | bytes
"""The path of a file, or its content."""

_LOST_TRIES, _FIRST_WAIT = 7, 0.1
"""The wait in seconds doubles after each lost connection."""

_LEAST_BUSY_WAIT = 1.0
"""Seconds. The service never asks for less, but a proxy may say 0."""

_LONGEST_TIMEOUT, _FOR_EVER = 1e6, 1e9
"""Seconds. Not every system's sockets can count beyond the first, or its clocks beyond the second."""

_FIRST_BYTES = {"npy": b"\x93NUMPY", "npz": b"PK", "mat": b"MATLAB"}


class Refusal(Exception):
    """The service gave no answer. `errors` holds each field at fault with its message, and `field` is the first."""

    def __init__(self, status: int, kind: str, errors: Sequence[tuple[str, str]]) -> None:
        super().__init__(status, kind, errors)
        self.status, self.kind, self.errors, self.field = status, kind, errors, errors[0][0]

    def __str__(self) -> str:
        return " | ".join(f"{field}: {message}" for field, message in self.errors)

    @classmethod
    def of(cls, reply: httpx.Response) -> Self:
        if reply.has_redirect_location:
            target = reply.headers["location"]
            message = f"{reply.url.path} is redirected to {target!r}; if the service is there, use that address"
            return cls(reply.status_code, "other", [("url", message)])
        try:
            problem = reply.json()
            errors = [(each["field"], each["message"]) for each in problem["errors"]]
            return cls(reply.status_code, problem["type"].rpartition(":")[2], errors)
        except (ValueError, LookupError, TypeError):  # from a proxy, or from another service
            kind = "too-large" if reply.status_code == 413 else "other"
            return cls(reply.status_code, kind, [("body", f"{reply.url.path} gave the status {reply.status_code}")])


def _not_the_service(reply: httpx.Response) -> Refusal:
    message = (
        f"{reply.url.path} gave {reply.headers.get('content-type', 'something')!r} that is not the service's answer, "
        "perhaps a login page; check the address, and what a proxy before it asks for"
    )
    return Refusal(reply.status_code, "other", [("url", message)])


class Unreachable(ConnectionError):
    """No service answered, after several tries."""


class ResultWarning(UserWarning):
    """Something to know about a result. The message begins with the `code`, so that a filter can match it."""

    @property
    def code(self) -> str:
        return str(self).partition(":")[0]


def warning_codes(reply: httpx.Response) -> list[str]:
    return [code for code in reply.headers.get("mimocorr-warnings", "").split(",") if code]


def file_in(reply: httpx.Response) -> bytes:
    """The content of an answer whose path ends in its kind of file."""
    if not reply.content.startswith(_FIRST_BYTES[reply.url.path.rpartition("/")[2]]):
        raise _not_the_service(reply)
    return reply.content


def json_in(reply: httpx.Response) -> Any:
    """A whole JSON result, which always has a list of warnings."""
    try:
        answer = reply.json()
        if all(each["code"] and each["message"] for each in answer["warnings"]):
            return answer
    except (ValueError, LookupError, TypeError):
        pass
    raise _not_the_service(reply)


def _seconds_at(date: str) -> float:
    moment = parsedate_to_datetime(date)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _asked_wait(reply: httpx.Response) -> float | None:
    """Seconds, from Retry-After. A date counts from the answer's own, since two clocks may differ."""
    if (asked := reply.headers.get("retry-after")) is None:
        return None
    try:
        if asked.replace(".", "", 1).isdigit():
            return max(_LEAST_BUSY_WAIT, float(asked))
        now = _seconds_at(reply.headers["date"]) if "date" in reply.headers else time.time()
        return max(_LEAST_BUSY_WAIT, _seconds_at(asked) - now)
    except (ValueError, OverflowError):
        return _LEAST_BUSY_WAIT


def _pause(seconds: float, stop: threading.Event | None) -> None:
    if stop is None:
        time.sleep(seconds)
    elif stop.wait(seconds):
        raise CancelledError


class Transport:
    def __init__(
        self, url: str | Sequence[str] | None = None, api_key: str | None = None, timeout: float | None = 600
    ) -> None:
        """`url` may list several replicas. It defaults to MIMOCORR_URL, and `api_key` to MIMOCORR_KEY.

        `timeout` is how many seconds to wait for an answer, and for a busy service. None or inf is no limit.
        """
        if timeout is not None and not timeout > 0:
            raise ValueError("timeout must be above 0 seconds, or None for no limit")
        url = url or os.environ.get("MIMOCORR_URL") or "http://127.0.0.1:8000"
        self._urls, self._turns = (
            [each.rstrip("/") for each in ([url] if isinstance(url, str) else url)],
            itertools.count(),
        )
        key, self._timeout = api_key or os.environ.get("MIMOCORR_KEY"), min(timeout or _FOR_EVER, _FOR_EVER)
        self._http = httpx.Client(
            headers={"Authorization": f"Bearer {key.strip()}"} if key else {},
            timeout=httpx.Timeout(self._timeout if self._timeout <= _LONGEST_TIMEOUT else None, connect=10),
            transport=httpx.HTTPTransport(),  # which keeps httpx from reading the proxies itself
            mounts=proxy_mounts(self._urls),
        )

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _send(
        self, path: str, fields: dict[str, Any] | None, file: File | None = None, stop: threading.Event | None = None
    ) -> httpx.Response:
        """GET without `fields`, which are plain JSON. Beside a `file`, they are the query. `stop` ends the retries."""
        options: dict[str, Any] = {}
        if file is not None:
            options = {
                "params": fields,
                "content": file if isinstance(file, bytes) else Path(file).read_bytes(),
            }
        elif fields is not None:
            options = {"content": json.dumps(fields), "headers": {"Content-Type": "application/json"}}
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
                if reply.is_success and reply.headers.get("content-type", "").startswith("text/html"):
                    raise _not_the_service(reply)
                if reply.is_success:
                    return reply
                wait = _asked_wait(reply)
                if reply.status_code in (429, 503) and wait and time.monotonic() + wait < deadline:
                    _pause(wait, stop)
                    continue
                if wait or reply.status_code not in (502, 503, 504):
                    raise Refusal.of(reply)
                cause, lost = f"a proxy answered {reply.status_code}", lost + 1
            if lost >= _LOST_TRIES:
                raise Unreachable(f"no answer from {httpx.URL(url).netloc.decode()}: {cause}; check that it runs")
            _pause(_FIRST_WAIT * 2 ** (lost - 1), stop)

    def _result(self, kind: type[R], path: str, fields: dict[str, Any] | None = None, file: File | None = None) -> R:
        answer = json_in(self._send(path, encoded(fields), file))
        for each in answer["warnings"]:
            warnings.warn(f"{each['code']}: {each['message']}", ResultWarning, stacklevel=3)
        result: R = decoded(answer, kind)
        return result

    def _file(self, path: str, fields: dict[str, Any]) -> Any:
        """A .npy as its array, a .npz as a dict of arrays, and a .mat as its bytes."""
        reply = self._send(path, encoded(fields))
        content = file_in(reply)
        for code in warning_codes(reply):
            warnings.warn(f"{code}: the same request for JSON says more", ResultWarning, stacklevel=3)
        if path.endswith("mat"):
            return content
        loaded = np.load(io.BytesIO(content))
        return dict(loaded) if path.endswith("npz") else loaded
