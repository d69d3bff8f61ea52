"""This module runs each request on a worker of an executor. Every worker keeps a private service of its own.

The executor decides where a request runs, and whether a failed one runs again. Nothing here does either.
"""

import os
import socket
import threading
import uuid
from concurrent.futures import Executor, Future

import httpx

from mimocorr.connection import Connection, HttpConnection, Request, Sender
from mimocorr.private_service import PrivateService
from mimocorr.replies import Unreachable

_IN_FLIGHT = 1024
"""An executor does not say how many workers it has, so by default it gets this many requests at a time."""

_worker = threading.local()
"""This holds the `service` of the worker that reads it, and the `connections` to that service by their timeouts."""


def _own_connection(timeout: float | None) -> HttpConnection:
    """Return this worker's connection to its service, which is started on first use, and again if it has ended."""
    if not hasattr(_worker, "service") or not _worker.service.is_running():
        threads = os.environ.get("MIMOCORR_THREADS") or "1"  # the other cores have workers of their own
        _worker.service, _worker.connections = PrivateService({"MIMOCORR_THREADS": threads}), {}
    if timeout not in _worker.connections:
        _worker.connections[timeout] = HttpConnection([_worker.service.url()], _worker.service.key, timeout)
    connection: HttpConnection = _worker.connections[timeout]
    return connection


def mimocorr_request(path: str, body: bytes | None, kind: str, timeout: float | None, task_id: str) -> httpx.Response:
    """Return the reply of this worker's service to one request, whose body has the content type `kind`.

    A refusal is returned too, and not raised, since running it again would not help. Dask takes two tasks with equal
    arguments for one, and cancelling either then cancels both. The `task_id` keeps them apart.
    """
    try:
        reply = _own_connection(timeout).send_once(Request(path, body, kind))
    except httpx.TransportError as error:
        raise Unreachable(
            f"no answer from the service of a worker on {socket.gethostname()}: {error!r}; "
            "check the worker's memory and the client's timeout"
        ) from None
    no_body = httpx.Request(reply.request.method, reply.url)  # the request's body need not travel back
    return httpx.Response(reply.status_code, headers=reply.headers, content=reply.content, request=no_body)


class ExecutorConnection(Connection):
    """A connection through an executor, which stays the caller's own: closing the connection leaves it running."""

    def __init__(self, executor: Executor, timeout: float | None) -> None:
        if not callable(getattr(executor, "submit", None)) or hasattr(executor, "get_executor"):
            raise TypeError("executor must be a concurrent.futures.Executor; with Dask, pass client.get_executor()")
        self._executor = executor
        self._timeout = timeout
        self._is_closed = False

    def _submit(self, request: Request) -> Future[httpx.Response]:
        if self._is_closed:
            raise RuntimeError("the client is closed; call Client.local again")
        return self._executor.submit(mimocorr_request, *request, self._timeout, uuid.uuid4().hex)

    def send(self, request: Request) -> httpx.Response:
        reply = self._submit(request)
        try:
            return reply.result()
        finally:
            reply.cancel()  # after Ctrl-C, a request that still waits for a worker is withdrawn

    def sender(self, in_flight: int | None) -> Sender:
        return Sender(lambda request, _: self._submit(request), in_flight or _IN_FLIGHT)

    def close(self) -> None:
        self._is_closed = True
