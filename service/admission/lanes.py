"""Work runs on threads, in lanes by size, so that small requests never wait behind large ones."""

import asyncio
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from starlette.types import Receive

from core.chunks import watcher
from service.admission.forecast import Forecast
from service.admission.threads import Cores
from service.admission.watch import JobWatch
from service.http.metrics import Metrics
from service.http.problems import Refusal
from service.http.transport import CallerGone
from service.settings import Settings

INLINE_SECONDS = 0.003
"""Work with a shorter forecast runs on the event loop of an idle process. A hand-off to a thread would cost as much."""

# A job runs in the first lane whose limits on time and on memory it meets.
_SMALL_SECONDS = 0.05
_SMALL_BYTES = 250e6
_MEDIUM_SECONDS = 2.0
_MEDIUM_BYTES = 400e6

_MEDIUM_THREADS_BYTES = 2 * _MEDIUM_BYTES
"""The threads of a medium job may take this much together, so that any such job can have two."""

_INLINE_BODY_BYTES = 4096
"""A body up to this size is usually parsed and validated quickly enough for the event loop."""

_SMALL_BODY_BYTES = 2**18
"""A body up to this size is usually parsed and validated quickly enough for the small lane."""

_READING_SECONDS = 0.5
_READING_SECONDS_PER_BYTE = 1e-6
"""Planning in the reading lane may take a fixed time plus this time for each byte of the body. That is about twice
what a body that lists its spectra needs."""

_ALWAYS_FITS_BYTES = 2**20
"""A request that reserves no more than this is never refused for lack of buffer space."""

T = TypeVar("T")


def _busy(seconds: float) -> Refusal:
    wait = min(60, max(1, math.ceil(seconds)))
    return Refusal(
        "body", f"the service is busy; send the request again in {wait} s", "busy", {"retry-after": str(wait)}
    )


class OutOfTime(Exception):
    """Work has used up the time that it may take where it runs, and must start again in a slower lane."""


def with_time_limit(seconds: float, work: Callable[[], T]) -> T:
    """Return the result of `work`, or raise OutOfTime at its first checkpoint after so much processor time."""
    outer_watch = watcher.get()
    started = time.thread_time()
    deadline = time.monotonic() + seconds

    def watch() -> None:
        if outer_watch is not None:
            outer_watch()
        if time.monotonic() > deadline and time.thread_time() - started > seconds:  # the first clock is the cheaper
            raise OutOfTime

    token = watcher.set(watch)
    try:
        return work()
    finally:
        watcher.reset(token)


def with_faults_wrapped(work: Callable[[], T]) -> T:
    """Return the result of `work`. Any fault that it raises becomes a RuntimeError, which the caller gets as a 500.

    A future cannot carry StopIteration, and would never finish. CancelledError would be mistaken for the end of the
    request, and SystemExit for the end of the process.
    """
    try:
        return work()
    except (Refusal, CallerGone, OutOfTime):
        raise
    except BaseException as error:
        raise RuntimeError(f"the work raised {type(error).__name__}") from error


class Lane:
    """A lane runs `slots` jobs at a time, with at most `queue` more waiting. Only the event loop changes its counts."""

    def __init__(self, name: str, slots: int, queue: int, settings: Settings, metrics: Metrics, cores: Cores) -> None:
        self._cores = cores
        self._threads = ThreadPoolExecutor(slots, f"lane-{name}")
        self._capacity = slots + queue
        self._settings = settings
        self._gauge = metrics.jobs.labels(name)
        self.jobs = 0
        self._seconds = 0.0

    async def run(self, work: Callable[[], T], seconds: float, receive: Receive, threads: int = 1) -> T:
        """Return the result of `work`, which is forecast to take `seconds` and may use this many `threads`.

        If `receive` reports that the caller has gone, the work stops at its next checkpoint.
        """
        if self.jobs >= self._capacity:
            raise _busy(self._seconds / self.jobs)
        gone = threading.Event()
        self.jobs += 1
        self._seconds += seconds
        self._gauge.set(self.jobs)
        submitted = self._threads.submit(self._watched, work, gone, threads)
        result = asyncio.wrap_future(submitted)
        departure = asyncio.ensure_future(receive())
        either: list[asyncio.Future[Any]] = [result, departure]
        try:
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            if not result.done():
                gone.set()
                if submitted.cancel():
                    raise CallerGone
            return await result
        finally:
            gone.set()
            departure.cancel()
            self.jobs -= 1
            self._seconds -= seconds
            self._gauge.set(self.jobs)
            del result, submitted, either  # an exception in them would hold the work's arrays in a cycle

    def _watched(self, work: Callable[[], T], gone: threading.Event, threads: int) -> T:
        watcher.set(JobWatch(gone, self._settings))
        with self._cores.running_job(threads):
            try:
                return with_faults_wrapped(work)
            finally:
                gone.set()  # after an error, this stops the helpers too

    def close(self) -> None:
        self._threads.shutdown()


class Lanes:
    """The lanes of one process, and its budget of bytes for bodies and answers in transit."""

    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        queue = settings.queue_length
        self.cores = Cores(settings.threads)
        self.small = Lane("small", 2, 256 + queue, settings, metrics, self.cores)
        self.reading = Lane("reading", 1, 4 * queue + 4, settings, metrics, self.cores)
        self.medium = Lane("medium", 1, 4 * queue, settings, metrics, self.cores)
        self.large = Lane("large", settings.large_slots, queue, settings, metrics, self.cores)
        self._all = (self.small, self.reading, self.medium, self.large)
        self._max_memory = settings.max_memory_bytes
        self._budget = settings.buffer_bytes
        self._reserved = 0.0

    @property
    def idle(self) -> bool:
        """Whether no thread is working. If one is, work on the event loop would have to wait for the interpreter
        lock."""
        return not any(lane.jobs for lane in self._all)

    async def plan(self, planning: Callable[[], T], body_bytes: int, receive: Receive) -> T:
        """Return the result of `planning`, which has no forecast and may be started more than once.

        It starts in the lane where a body of this size is usually quick. If it runs out of time there, it starts again
        in the next slower lane, so it never delays a quicker request for long.
        """
        if body_bytes <= _INLINE_BODY_BYTES and self.idle:
            with suppress(OutOfTime):
                return with_faults_wrapped(lambda: with_time_limit(INLINE_SECONDS, planning))
        if body_bytes <= _SMALL_BODY_BYTES:
            with suppress(OutOfTime):
                return await self.small.run(lambda: with_time_limit(_SMALL_SECONDS, planning), 0.0, receive)
        with suppress(OutOfTime):
            seconds = _READING_SECONDS + _READING_SECONDS_PER_BYTE * body_bytes
            return await self.reading.run(lambda: with_time_limit(seconds, planning), 0.0, receive)
        return await self.large.run(planning, 0.0, receive)

    async def run(self, work: Callable[[], T], cost: Forecast, receive: Receive) -> T:
        """Return the result of work that has this forecast."""
        if cost.seconds < INLINE_SECONDS and self.idle:
            return with_faults_wrapped(work)
        lane = self._lane_for(cost)
        return await lane.run(work, cost.seconds, receive, self._threads_in(lane, cost))

    def _threads_in(self, lane: Lane, cost: Forecast) -> int:
        """Return how many threads a job may have within the memory of its lane. A small job would gain nothing."""
        if lane is self.small:
            return 1
        return self.cores.threads_for(
            cost, min(self._max_memory, _MEDIUM_THREADS_BYTES if lane is self.medium else math.inf)
        )

    def _lane_for(self, cost: Forecast) -> Lane:
        size = cost.memory + cost.response
        if cost.seconds < _SMALL_SECONDS and size < _SMALL_BYTES:
            return self.small
        return self.medium if cost.seconds < _MEDIUM_SECONDS and size < _MEDIUM_BYTES else self.large

    def reserve(self, already: float, more: float) -> float:
        """Reserve `more` bytes for a request that has `already` reserved some, and return its new total.

        If the budget is used up, the request is refused as busy. A small request, or the only one, always fits.
        """
        if already + more > _ALWAYS_FITS_BYTES and self._reserved > already and self._reserved + more > self._budget:
            raise _busy(2)
        self._reserved += more
        return already + more

    def release(self, reserved: float) -> None:
        self._reserved -= reserved

    def close(self) -> None:
        for lane in self._all:
            lane.close()
        self.cores.close()
