"""This module sends requests to the service. No request changes anything there, so each can safely be sent again."""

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
"""A file is given as its path, or as its content."""

_MAX_LOST_CONNECTIONS = 7
"""A request is given up after this many lost connections."""

_FIRST_WAIT = 0.1
"""The wait after a lost connection starts at this many seconds, and doubles each time."""

_MIN_BUSY_WAIT = 1.0
"""A busy service gets at least this many seconds. It never asks for less itself, but a proxy may say 0."""

_LONGEST_TIMEOUT = 1e6
"""The sockets of some systems cannot take a timeout of more seconds than this."""

_FOR_EVER = 1e9
"""This many seconds stand for no limit, since the clocks of some systems cannot count further."""

_FIRST_BYTES = {"npy": b"\x93NUMPY", "npz": b"PK", "mat": b"MATLAB"}


class Refusal(Exception):
    """The service refused a request.

    `errors` holds each field at fault with its message, and `field` is the first of those fields. `status` is the HTTP
    status, and `kind` is the type of the problem, such as "invalid" or "limit".
    """

    def __init__(self, status: int, kind: str, errors: Sequence[tuple[str, str]]) -> None:
        super().__init__(status, kind, errors)
        self.status = status
        self.kind = kind
        self.errors = errors
        self.field = errors[0][0]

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
            errors = [(error["field"], error["message"]) for error in problem["errors"]]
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
    """A warning about a result. The message begins with the `code`, so that a filter can match it."""

    @property
    def code(self) -> str:
        return str(self).partition(":")[0]


def warning_messages(reply: httpx.Response) -> dict[str, str]:
    """Return the message of each warning of a file, by its code. An older service sends only the codes."""
    codes = filter(None, reply.headers.get("mimocorr-warnings", "").split(","))
    messages = json.loads(reply.headers.get("mimocorr-messages", "{}"))
    return {code: messages.get(code, "the manual's table of warnings explains this code") for code in codes}


def file_in(reply: httpx.Response) -> bytes:
    """Return the file in a reply, after checking that it has the format that ends the request's path."""
    if not reply.content.startswith(_FIRST_BYTES[reply.url.path.rpartition("/")[2]]):
        raise _not_the_service(reply)
    return reply.content


def json_in(reply: httpx.Response) -> Any:
    """Return the JSON result in a reply, after checking that it has the list of warnings that every result has."""
    try:
        answer = reply.json()
        if all(warning["code"] and warning["message"] for warning in answer["warnings"]):
            return answer
    except (ValueError, LookupError, TypeError):
        pass
    raise _not_the_service(reply)


def _seconds_at(date: str) -> float:
    moment = parsedate_to_datetime(date)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _asked_wait(reply: httpx.Response) -> float | None:
    """Return the seconds to wait by Retry-After, or None. A date counts from the reply's own, since clocks may
    differ."""
    if (asked := reply.headers.get("retry-after")) is None:
        return None
    try:
        if asked.replace(".", "", 1).isdigit():
            return max(_MIN_BUSY_WAIT, float(asked))
        now = _seconds_at(reply.headers["date"]) if "date" in reply.headers else time.time()
        return max(_MIN_BUSY_WAIT, _seconds_at(asked) - now)
    except (ValueError, OverflowError):
        return _MIN_BUSY_WAIT


def _pause(seconds: float, stop: threading.Event | None) -> None:
    if stop is None:
        time.sleep(seconds)
    elif stop.wait(seconds):
        raise CancelledError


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
        url = url or os.environ.get("MIMOCORR_URL") or "http://127.0.0.1:8000"
        self._urls = [address.rstrip("/") for address in ([url] if isinstance(url, str) else url)]
        self._turns = itertools.count()
        self._timeout = min(timeout or _FOR_EVER, _FOR_EVER)
        key = api_key or os.environ.get("MIMOCORR_KEY")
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
        """Send a request, with retries, and return the successful reply.

        The `fields` are plain JSON. They are the body, or the query if there is a `file`. Without them the request is a
        GET. Setting `stop` ends the retries.
        """
        options: dict[str, Any] = {}
        if file is not None:
            options = {
                "params": fields,
                "content": file if isinstance(file, bytes) else Path(file).read_bytes(),
            }
        elif fields is not None:
            options = {"content": json.dumps(fields), "headers": {"Content-Type": "application/json"}}
        lost = 0
        deadline = time.monotonic() + self._timeout
        turn = next(self._turns)
        while True:
            url = self._urls[turn % len(self._urls)] + path
            turn += 1
            try:
                reply = self._http.request("GET" if fields is None else "POST", url, **options)
            except (httpx.UnsupportedProtocol, httpx.LocalProtocolError):
                raise ValueError(
                    "the url must begin with http:// or https://, and the key must be plain text"
                ) from None
            except httpx.TransportError as error:
                cause = repr(error)
                lost = _MAX_LOST_CONNECTIONS if isinstance(error, httpx.ReadTimeout) else lost + 1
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
                cause = f"a proxy answered {reply.status_code}"
                lost += 1
            if lost >= _MAX_LOST_CONNECTIONS:
                raise Unreachable(f"no answer from {httpx.URL(url).netloc.decode()}: {cause}; check that it runs")
            _pause(_FIRST_WAIT * 2 ** (lost - 1), stop)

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
