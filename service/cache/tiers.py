"""This module joins the two tiers of the cache, and gives each request its own view of them."""

import threading
import time
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary

from cachetools import LRUCache
from numpy.typing import NDArray

from core.chunks import checkpoint
from core.numerics.arrays import Floats
from core.work import Work
from service.admission.forecast import forecast
from service.cache.keys import table_key
from service.cache.shared import SharedCache
from service.http.metrics import Metrics
from service.settings import Settings

PATIENCE_SECONDS = 0.2
"""One request waits at most this long for Redis in vain. A table that keeps arriving may take as long as its build."""

_WORTH_SHARING_SECONDS = 0.002
"""A table that is built faster than this is not worth a round trip and a hand-off between threads."""

_MIN_PATIENCE_SECONDS = 0.02
"""A request that has less time left than this no longer asks Redis."""

_ENTRY_OVERHEAD = 500
"""The key and the Python objects of an entry take about this many bytes."""


class _Memory:
    """A least-recently-used (LRU) cache of arrays, bounded in bytes."""

    def __init__(self, max_bytes: int) -> None:
        self._entries: LRUCache[str, NDArray[Any]] = LRUCache(max_bytes, lambda array: array.nbytes + _ENTRY_OVERHEAD)
        self._lock = threading.Lock()

    def get(self, key: str) -> NDArray[Any] | None:
        with self._lock:
            return self._entries.get(key)

    def put(self, key: str, array: NDArray[Any]) -> None:
        array.flags.writeable = False
        if array.nbytes + _ENTRY_OVERHEAD <= self._entries.maxsize:
            with self._lock:
                self._entries[key] = array


class Cache:
    """The cache of one process. Results have an LRU cache of their own, so that they cannot push tables out."""

    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self.metrics = metrics
        self.memory = {"table": _Memory(settings.table_cache_bytes), "result": _Memory(settings.result_cache_bytes)}
        self.shared = (
            None if settings.redis_url is None else SharedCache(settings.redis_url.get_secret_value(), metrics)
        )
        self._counters = {
            (tier, content, hit): metrics.cache.labels(tier, content, "hit" if hit else "miss")
            for tier in ("memory", "redis")
            for content in self.memory
            for hit in (True, False)
        }
        self._builders: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._lock = threading.Lock()

    def count(self, tier: str, content: str, array: NDArray[Any] | None) -> None:
        """Count one lookup in the metrics. It is a miss if `array` is None."""
        self._counters[tier, content, array is not None].inc()

    def builder_lock(self, key: str) -> threading.Lock:
        """Return the lock that a thread holds while it fetches or builds the table with this `key`."""
        with self._lock:
            return self._builders.setdefault(key, threading.Lock())


class CacheView:
    """The cache as one request sees it. Redis is used only until the request has waited `PATIENCE_SECONDS` for it."""

    def __init__(self, cache: Cache, with_redis: bool = True) -> None:
        self._cache = cache
        self._shared = cache.shared if with_redis else None
        self._patience = PATIENCE_SECONDS

    def get(self, content: str, key: str, shared: bool = True, build_seconds: float = 0.0) -> NDArray[Any] | None:
        """Return the array under `key`, or None if neither tier has it.

        Args:
            content: Either "table" or "result".
            key: The full cache key.
            shared: Whether to ask Redis if the array is not in memory.
            build_seconds: The time that it would take to compute the array, which is worth waiting for it.
        """
        array = self._cache.memory[content].get(key)
        self._cache.count("memory", content, array)
        if array is None and shared and self._shared is not None and self._patience > _MIN_PATIENCE_SECONDS:
            start = time.monotonic()
            array = self._shared.get(key, self._patience, build_seconds)
            if array is None or not build_seconds:  # a table that arrived has repaid its wait
                self._patience -= time.monotonic() - start
            self._cache.count("redis", content, array)
            if array is not None:
                self._cache.memory[content].put(key, array)
        return array

    def put(self, content: str, key: str, array: NDArray[Any], shared: bool = True) -> None:
        self._cache.memory[content].put(key, array)
        if shared and self._shared is not None:
            self._shared.put(key, array)

    def table(self, name: str, key: bytes, work: Work, build: Callable[[], Floats]) -> Floats:
        """Return a table from the cache, or `build` and store it.

        Requests that need the same table at once build it only once. If that request stops, the next one takes over.
        """
        full_key = table_key(name, key)
        if (table := self._cache.memory["table"].get(full_key)) is not None:
            self._cache.count("memory", "table", table)
            return table
        seconds = forecast(work).seconds
        shared = seconds >= _WORTH_SHARING_SECONDS
        lock = self._cache.builder_lock(full_key)
        while not lock.acquire(timeout=0.05):
            checkpoint()
        try:
            if (table := self.get("table", full_key, shared, seconds)) is None:
                table = build()
                self._cache.metrics.builds.labels(name).inc()
                self.put("table", full_key, table, shared)
            return table
        finally:
            lock.release()

    def count_fallbacks(self, method: str, rows: int) -> None:
        self._cache.metrics.fallbacks.labels(method).inc(rows)
