"""This module carries requests to a service. No request changes anything there, so each can safely be sent again."""

import itertools
import json
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future
from datetime import UTC
from email.utils import parsedate_to_datetime
from functools import partial
from typing import Any, NamedTuple, Self, TypeVar

import httpx

from mimocorr.proxies import proxy_mounts
from mimocorr.replies import Unreachable

T = TypeVar("T")

IN_FLIGHT = 4
"""By default, this many requests of one call are sent to a service at a time. They hide each other's round trips."""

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


class Request(NamedTuple):
    """One request to the service. It is a GET if it has no `body`."""

    path: str
    """The path, with its query if there is one."""
    body: bytes | None = None
    content_type: str = "application/json"

    @classmethod
    def of_json(cls, path: str, fields: dict[str, Any]) -> Self:
        return cls(path, json.dumps(fields).encode())

    @classmethod
    def of_file(cls, path: str, content: bytes, options: dict[str, Any]) -> Self:
        return cls(str(httpx.URL(path, params=options)), content, "application/octet-stream")


class Sender(NamedTuple):
    """The way by which the many requests of one call are sent."""

    submit: Callable[[Request, threading.Event], Future[httpx.Response]]
    """The function that starts a request, and returns its future reply. Setting the event ends any retries."""
    in_flight: int
    """The number of requests that are sent at a time."""


class Connection(ABC):
    """The way from a client to its services: over the network, on this machine, or through an executor."""

    @abstractmethod
    def send(self, request: Request) -> httpx.Response:
        """Return the reply to one request. It may be a refusal."""

    @abstractmethod
    def sender(self, in_flight: int | None) -> Sender:
        """Return the sender for a call with many requests. `in_flight` is the caller's choice, if any."""

    def study_sender(self, in_flight: int | None, most_requests: int) -> Sender:
        """Return the sender for a study that can be split into at most so many requests."""
        return self.sender(in_flight)

    @abstractmethod
    def close(self) -> None:
        """Release the sockets and the processes that this connection holds."""


def in_background(work: Callable[[], T]) -> Future[T]:
    """Run `work` on a daemon thread. A thread pool would wait for a request in flight, even when the program exits."""
    future = Future[T]()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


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


class HttpConnection(Connection):
    """A connection to one service or to its replicas, which take the requests in turn."""

    def __init__(self, urls: Sequence[str], key: str | None, timeout: float | None) -> None:
        self.urls = [url.rstrip("/") for url in urls]
        self._turns = itertools.count()
        self._timeout = min(timeout or _FOR_EVER, _FOR_EVER)
        self.http = httpx.Client(
            headers={"Authorization": f"Bearer {key.strip()}"} if key else {},
            timeout=httpx.Timeout(self._timeout if self._timeout <= _LONGEST_TIMEOUT else None, connect=10),
            transport=httpx.HTTPTransport(),  # which keeps httpx from reading the proxies itself
            mounts=proxy_mounts(self.urls),
        )

    def send_once(self, request: Request, replica: int = 0) -> httpx.Response:
        """Return the reply of one `replica`, with no retry."""
        url = self.urls[replica] + request.path
        if request.body is None:
            return self.http.get(url)
        return self.http.post(url, content=request.body, headers={"Content-Type": request.content_type})

    def send(self, request: Request, stop: threading.Event | None = None) -> httpx.Response:
        """Return the reply to a request. It is sent again if the service is busy or lost, until `stop` is set."""
        lost = 0
        deadline = time.monotonic() + self._timeout
        turn = next(self._turns)
        while True:
            replica = turn % len(self.urls)
            turn += 1
            try:
                reply = self.send_once(request, replica)
            except (httpx.UnsupportedProtocol, httpx.LocalProtocolError):
                raise ValueError(
                    "the url must begin with http:// or https://, and the key must be plain text"
                ) from None
            except httpx.TransportError as error:
                cause = repr(error)
                lost = _MAX_LOST_CONNECTIONS if isinstance(error, httpx.ReadTimeout) else lost + 1
            else:
                wait = _asked_wait(reply)
                if reply.status_code in (429, 503) and wait and time.monotonic() + wait < deadline:
                    _pause(wait, stop)
                    continue
                if wait or reply.status_code not in (502, 503, 504):
                    return reply
                cause = f"a proxy answered {reply.status_code}"
                lost += 1
            if lost >= _MAX_LOST_CONNECTIONS:
                address = httpx.URL(self.urls[replica]).netloc.decode()
                raise Unreachable(f"no answer from {address}: {cause}; check that it runs")
            _pause(_FIRST_WAIT * 2 ** (lost - 1), stop)

    def sender(self, in_flight: int | None) -> Sender:
        return Sender(lambda request, stop: in_background(partial(self.send, request, stop)), in_flight or IN_FLIGHT)

    def close(self) -> None:
        self.http.close()
