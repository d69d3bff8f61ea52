"""Redis, kept at arm's length: nothing that it does can fail a request or hold one for long.

All calls run on threads of their own. A request waits for a read only as long as it chooses, and never for a write.
After a fault the server is left alone, and a probe in the background brings it back. Only GET and SET are used.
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

MOST_ENTRY_BYTES = 64 * 2**20

_PART_BYTES = 2**19
"""An entry is stored in parts, each of which arrives promptly from a healthy server even at 100 Mbit/s."""

_PROBE_KEY = "mimocorr:probe"
"""Never written. A server is up if it answers a read: it may refuse PING, by its ACL or after a failed snapshot."""

_SOCKET_SECONDS = 0.5
_PROMPT_SECONDS = 0.1
_PAUSE_SECONDS = 1.0
_KEEP_SECONDS = 7 * 86400
_MOST_WAITING_WRITES = 16

T = TypeVar("T")


def _part_key(key: str, index: int) -> str:
    return f"{key}:{index}" if index else key


class SharedCache:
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
        self._client, self._metrics = redis.Redis(connection_pool=pool), metrics
        where = pool.connection_kwargs
        self._name = where.get("path") or f"{where.get('host', 'localhost')}:{where.get('port', 6379)}"
        self._readers = ThreadPoolExecutor(4, "redis-read")
        self._writer = ThreadPoolExecutor(1, "redis-write")
        self._write_places = threading.Semaphore(_MOST_WAITING_WRITES)
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._reachable, self._writable, self._no_writes_until = True, True, 0.0

    def close(self) -> None:
        self._closed.set()
        self._readers.shutdown(wait=False, cancel_futures=True)
        self._writer.shutdown(wait=True)
        self._client.connection_pool.disconnect()

    def _fault(self, error: Exception) -> None:
        self._metrics.redis_faults.inc()
        with self._lock:
            was_reachable, self._reachable = self._reachable, False
        if was_reachable:  # the error's class alone: its text may quote the URL or the server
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
        except Exception as error:  # whatever listens on that port, and whatever it sends
            future.cancel()
            if seconds >= _PROMPT_SECONDS or not isinstance(error, TimeoutError):  # else the caller was in a hurry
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
        return self._read(partial(self._part, _PROBE_KEY), seconds) is not None

    def get(self, key: str, seconds: float, worth_seconds: float = 0.0) -> NDArray[Any] | None:
        """The array under `key`, if it is sound and each part arrives within `seconds`.

        The whole may take `worth_seconds`, if that is longer. An entry too large for its time is a miss, not a fault.
        """
        deadline, parts = time.monotonic() + max(seconds, worth_seconds), []
        for index in range(MOST_ENTRY_BYTES // _PART_BYTES + 2):
            left = seconds if not index else min(seconds, deadline - time.monotonic())
            part = self._read(partial(self._part, _part_key(key, index)), left) if left > 0 else None
            parts.append(part or b"")
            if len(parts[-1]) != _PART_BYTES:
                break
        return unpack(key, b"".join(parts))

    def put(self, key: str, array: NDArray[Any]) -> None:
        """Store in the background, unless the server is failing or writes are piling up."""
        if array.nbytes <= MOST_ENTRY_BYTES and self._takes_writes() and self._write_places.acquire(blocking=False):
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
            self._writable, self._no_writes_until = False, time.monotonic() + _PAUSE_SECONDS
        except Exception as error:
            self._fault(error)
        finally:
            self._write_places.release()
