"""This module uses Redis in such a way that it can neither fail a request nor delay one for long.

All calls run on threads of their own. A request waits for a read only as long as it chooses, and never for a write.
After a fault the server is not used until a probe in the background succeeds. Only GET and SET are used.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar, cast

import redis
from numpy.typing import NDArray
from redis.backoff import NoBackoff
from redis.retry import Retry

from service.cache.entries import pack, unpack
from service.http.logs import logger
from service.http.metrics import Metrics

MAX_ENTRY_BYTES = 64 * 2**20

_PART_BYTES = 2**19
"""An entry is stored in parts, each of which arrives promptly from a healthy server even at 100 Mbit/s."""

_PROBE_KEY = "mimocorr:probe"
"""This key is read but never written. A read is a better test than PING, which a server may refuse because of its ACL
or after a failed snapshot."""

_SOCKET_SECONDS = 0.5
"""Connecting, and each call, time out after this long."""
_PROMPT_SECONDS = 0.1
"""A server that takes longer than this to answer is too slow to be of use."""
_PAUSE_SECONDS = 1.0
"""After a fault, this long passes before the next probe or the next write."""
_KEEP_SECONDS = 7 * 86400
"""An entry expires after a week."""
_MAX_WAITING_WRITES = 16
"""If this many writes are waiting, further ones are dropped."""

T = TypeVar("T")


def _part_key(key: str, index: int) -> str:
    return f"{key}:{index}" if index else key


class SharedCache:
    """The tier of the cache that all replicas share. Any fault of the server counts as a cache miss."""

    def __init__(self, url: str, metrics: Metrics) -> None:
        pool = redis.ConnectionPool.from_url(url)
        # Set after parsing, since options in the URL would otherwise win. The one retry replaces a connection that
        # a restart of the server has closed.
        pool.connection_kwargs.update(
            socket_timeout=_SOCKET_SECONDS,
            socket_connect_timeout=_SOCKET_SECONDS,
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
            decode_responses=False,
        )
        self._client = redis.Redis(connection_pool=pool)
        self._metrics = metrics
        address = pool.connection_kwargs
        self._name = address.get("path") or f"{address.get('host', 'localhost')}:{address.get('port', 6379)}"
        self._readers = ThreadPoolExecutor(4, "redis-read")
        self._writer = ThreadPoolExecutor(1, "redis-write")
        self._write_slots = threading.Semaphore(_MAX_WAITING_WRITES)
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._reachable = True
        self._writable = True
        self._no_writes_until = 0.0

    def close(self) -> None:
        self._closed.set()
        self._readers.shutdown(wait=False, cancel_futures=True)
        self._writer.shutdown(wait=True)
        self._client.connection_pool.disconnect()

    def _fault(self, error: Exception) -> None:
        self._metrics.redis_faults.inc()
        with self._lock:
            was_reachable, self._reachable = self._reachable, False
        if was_reachable:  # only the error's class is logged, since its text may quote the URL or the server
            logger.warning("Redis at %s is unreachable (%s); answering without it", self._name, type(error).__name__)
            threading.Thread(target=self._probe, name="redis-probe", daemon=True).start()

    def _probe(self) -> None:
        while not self._closed.wait(_PAUSE_SECONDS):
            start = time.monotonic()
            try:
                self._part(_PROBE_KEY)
            except Exception:
                self._metrics.redis_faults.inc()
                continue
            if time.monotonic() - start < _PROMPT_SECONDS:  # a server that answers too slowly to be of use is not back
                logger.warning("Redis at %s is reachable again", self._name)
                self._reachable = True
                return

    def _read(self, call: Callable[[], T], seconds: float) -> T | None:
        if not self._reachable:
            return None
        future = self._readers.submit(call)
        try:
            return future.result(seconds)
        except Exception as error:  # anything may listen on that port, and send anything
            future.cancel()
            # A timeout is a fault only if the server was given enough time.
            if seconds >= _PROMPT_SECONDS or not isinstance(error, TimeoutError):
                self._fault(error)
            return None

    def _part(self, key: str) -> bytes:
        try:
            return cast(bytes | None, self._client.get(key)) or b""
        except redis.ResponseError as error:
            if "WRONGTYPE" not in str(error):
                raise
            return b""

    def ping(self, seconds: float) -> bool:
        """Return whether the server answers within `seconds`."""
        return self._read(partial(self._part, _PROBE_KEY), seconds) is not None

    def get(self, key: str, seconds: float, worth_seconds: float = 0.0) -> NDArray[Any] | None:
        """Return the array under `key`, or None unless it is intact and each of its parts arrives within `seconds`.

        All parts together may take `seconds` or `worth_seconds`, whichever is longer. An entry that is too large to
        arrive in that time counts as a cache miss, and not as a fault.
        """
        deadline = time.monotonic() + max(seconds, worth_seconds)
        parts = []
        for index in range(MAX_ENTRY_BYTES // _PART_BYTES + 2):
            left = seconds if not index else min(seconds, deadline - time.monotonic())
            part = self._read(partial(self._part, _part_key(key, index)), left) if left > 0 else None
            parts.append(part or b"")
            if len(parts[-1]) != _PART_BYTES:
                break
        return unpack(key, b"".join(parts))

    def put(self, key: str, array: NDArray[Any]) -> None:
        """Store in the background, unless the server is failing or writes are piling up."""
        if array.nbytes <= MAX_ENTRY_BYTES and self._takes_writes() and self._write_slots.acquire(blocking=False):
            self._writer.submit(self._write, key, array)

    def _takes_writes(self) -> bool:
        return self._reachable and time.monotonic() >= self._no_writes_until

    def _write(self, key: str, array: NDArray[Any]) -> None:
        try:
            if self._takes_writes():
                entry = memoryview(pack(key, array))
                for index in range(len(entry) // _PART_BYTES, -1, -1):  # a reader starts from the one written last
                    part = entry[index * _PART_BYTES : (index + 1) * _PART_BYTES]
                    self._client.set(_part_key(key, index), part, ex=_KEEP_SECONDS)
                if not self._writable:
                    logger.warning("Redis at %s takes writes again", self._name)
                self._writable = True
        except redis.ResponseError as error:  # full or read-only, and still good to read from
            self._metrics.redis_faults.inc()
            if self._writable:
                logger.warning("Redis at %s refuses writes (%s); still reading", self._name, type(error).__name__)
            self._writable = False
            self._no_writes_until = time.monotonic() + _PAUSE_SECONDS
        except Exception as error:
            self._fault(error)
        finally:
            self._write_slots.release()
