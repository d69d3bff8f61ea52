"""This module connects a client to private services on this machine."""

import threading
from concurrent.futures import CancelledError
from functools import partial
from queue import SimpleQueue

import httpx

from mimocorr.connection import HttpConnection, Request, Sender, in_background
from mimocorr.private_service import PrivateService
from mimocorr.replies import Unreachable, accepted, json_in

_REQUESTS_PER_SERVICE = 2
"""A study has this many requests in flight for each service, so that the next one is ready when a service is."""


class _Replica:
    """One more private service for a study. Its connection is made once it listens."""

    def __init__(self, threads: int, timeout: float | None) -> None:
        self.service = PrivateService({"MIMOCORR_THREADS": str(threads)})
        self._connection = in_background(lambda: HttpConnection([self.service.url()], self.service.key, timeout))

    def join(self, idle: SimpleQueue[HttpConnection]) -> None:
        """Add this service to the `idle` ones as soon as it listens. If it cannot start, the others do the work."""
        in_background(lambda: idle.put(self._connection.result()))

    def stop(self) -> None:
        self.service.stop()
        in_background(lambda: self._connection.result().close())


def _send_to_idle(idle: SimpleQueue[HttpConnection], request: Request, stop: threading.Event) -> httpx.Response:
    """Wait for an `idle` service, and return its reply."""
    connection = idle.get()
    try:
        if stop.is_set():
            raise CancelledError
        return connection.send(request, stop)
    finally:
        idle.put(connection)


class LocalConnection(HttpConnection):
    """A connection to a private service, which spreads a large request over the cores with threads.

    Threads gain little for the small networks of a study, because Python runs only one of them at a time. So a study
    starts a replica for each further core, and later studies use the same ones.
    """

    def __init__(self, timeout: float | None) -> None:
        self._service = PrivateService({})
        self._replicas: list[_Replica] = []
        super().__init__([self._service.url()], self._service.key, timeout)

    def send(self, request: Request, stop: threading.Event | None = None) -> httpx.Response:
        try:
            return super().send(request, stop)
        except Unreachable:
            if self._service.is_running():
                raise
            raise Unreachable(
                "the private service has ended, perhaps for lack of memory; call Client.local() again"
            ) from None

    def study_sender(self, in_flight: int | None, most_requests: int) -> Sender:
        cores = json_in(accepted(self.send(Request("/v1/limits")))).get("threads", 1)  # release 1.2 has no threads
        services = min(cores, in_flight or cores, most_requests)
        self._replicas = [replica for replica in self._replicas if replica.service.is_running()]
        while len(self._replicas) < services - 1:
            self._replicas.append(_Replica(cores // services, self._timeout))
        idle = SimpleQueue[HttpConnection]()
        idle.put(self)
        for replica in self._replicas[: services - 1]:
            replica.join(idle)
        return Sender(
            lambda request, stop: in_background(partial(_send_to_idle, idle, request, stop)),
            in_flight or _REQUESTS_PER_SERVICE * services,
        )

    def close(self) -> None:
        super().close()
        self._service.stop()
        for replica in self._replicas:
            replica.stop()
