"""Admission: work runs on threads, in lanes by size, so that small requests never wait behind large ones."""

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
from service.http.metrics import Metrics
from service.http.problems import Refusal, past_limit
from service.http.transport import CallerGone
from service.settings import Settings

INLINE_SECONDS = 0.003
"""Work forecast below this runs on the event loop of an idle process: a hand-off would cost as much as the work."""

_SMALL_SECONDS, _MEDIUM_SECONDS = 0.05, 2.0
_SMALL_BYTES, _MEDIUM_BYTES = 250e6, 400e6

_INLINE_BODY_BYTES, _SMALL_BODY_BYTES = 4096, 2**18
"""Bodies up to these sizes are parsed and validated within the time of the event loop, and of the small lane."""

_READING_SECONDS, _READING_SECONDS_A_BYTE = 0.5, 1e-6
"""Planning may take this long in the reading lane. It is about twice the time of a body that lists its spectra."""

T = TypeVar("T")


def _busy(seconds: float) -> Refusal:
    wait = min(60, max(1, math.ceil(seconds)))
    return Refusal(
        "body", f"the service is busy; send the request again in {wait} s", "busy", {"retry-after": str(wait)}
    )


class OutOfTime(Exception):
    """Work has used up the time that it may take where it runs, and must start again in a slower lane."""


def within(seconds: float, work: Callable[[], T]) -> T:
    """Return the result of `work`, or raise OutOfTime at its first checkpoint after so much processor time."""
    outer_watch, started, deadline = watcher.get(), time.thread_time(), time.monotonic() + seconds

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


def contained(work: Callable[[], T]) -> T:
    """The result of `work`. Whatever fault it raises becomes an ordinary exception, which the caller gets as a 500.

    A future cannot carry StopIteration and would never finish. CancelledError would pass for the end of the request,
    and SystemExit for that of the process.
    """
    try:
        return work()
    except (Refusal, CallerGone, OutOfTime):
        raise
    except BaseException as error:
        raise RuntimeError(f"the work raised {type(error).__name__}") from error


class Lane:
    """`slots` jobs at a time and at most `queue` more waiting. Its counts are touched by the event loop alone."""

    def __init__(self, name: str, slots: int, queue: int, settings: Settings, metrics: Metrics) -> None:
        self._threads = ThreadPoolExecutor(slots, f"lane-{name}")
        self._capacity, self._settings = slots + queue, settings
        self._gauge = metrics.jobs.labels(name)
        self.jobs, self._seconds = 0, 0.0

    async def run(self, work: Callable[[], T], seconds: float, receive: Receive) -> T:
        """The result of `work`, which is dropped at its next chunk if the caller goes."""
        if self.jobs >= self._capacity:
            raise _busy(self._seconds / self.jobs)
        gone = threading.Event()
        self.jobs, self._seconds = self.jobs + 1, self._seconds + seconds
        self._gauge.set(self.jobs)
        submitted = self._threads.submit(self._watched, work, gone)
        result, departure = asyncio.wrap_future(submitted), asyncio.ensure_future(receive())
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
            self.jobs, self._seconds = self.jobs - 1, self._seconds - seconds
            self._gauge.set(self.jobs)
            del result, submitted, either  # an exception in them would hold the work's arrays in a cycle

    def _watched(self, work: Callable[[], T], gone: threading.Event) -> T:
        start, look_again = time.thread_time(), time.monotonic() + 0.01

        def watch() -> None:
            nonlocal look_again
            if gone.is_set():
                raise CallerGone
            if (now := time.monotonic()) > look_again:
                # NumPy's brief releases of the interpreter restart a waiting thread's timer without letting it in.
                time.sleep(5e-5)
                look_again = now + 0.01
                if (used := time.thread_time() - start) > self._settings.overrun_seconds:
                    amount, hint = f"the work was stopped after {used:.3g} seconds", "split the request into several"
                    raise past_limit("body", amount, "max_work_seconds", self._settings.max_work_seconds, hint)

        watcher.set(watch)
        return contained(work)

    def close(self) -> None:
        self._threads.shutdown()


class Lanes:
    """The lanes of one process, and its budget of bytes for bodies and answers in transit."""

    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        queue = settings.queue_length
        self.small = Lane("small", 2, 256 + queue, settings, metrics)
        self.reading = Lane("reading", 1, 4 * queue + 4, settings, metrics)
        self.medium = Lane("medium", 1, 4 * queue, settings, metrics)
        self.large = Lane("large", settings.large_slots, queue, settings, metrics)
        self._all = (self.small, self.reading, self.medium, self.large)
        self._budget, self._held = settings.buffer_bytes, 0.0

    @property
    def idle(self) -> bool:
        """Whether no thread is at work. If one is, the event loop would queue behind it for the interpreter."""
        return not any(lane.jobs for lane in self._all)

    async def plan(self, planning: Callable[[], T], body_bytes: int, receive: Receive) -> T:
        """Return the result of `planning`, which has no forecast, and may be started more than once.

        It starts where a body of this size is usually quick. If it takes longer than work may take there, it starts
        again in the next slower place, so it holds up no quicker request for long.
        """
        if body_bytes <= _INLINE_BODY_BYTES and self.idle:
            with suppress(OutOfTime):
                return contained(lambda: within(INLINE_SECONDS, planning))
        if body_bytes <= _SMALL_BODY_BYTES:
            with suppress(OutOfTime):
                return await self.small.run(lambda: within(_SMALL_SECONDS, planning), 0.0, receive)
        with suppress(OutOfTime):
            seconds = _READING_SECONDS + _READING_SECONDS_A_BYTE * body_bytes
            return await self.reading.run(lambda: within(seconds, planning), 0.0, receive)
        return await self.large.run(planning, 0.0, receive)

    async def run(self, work: Callable[[], T], cost: Forecast, receive: Receive) -> T:
        """Return the result of work that has this forecast."""
        if cost.seconds < INLINE_SECONDS and self.idle:
            return contained(work)
        return await self._lane_for(cost).run(work, cost.seconds, receive)

    def _lane_for(self, cost: Forecast) -> Lane:
        size = cost.memory + cost.response
        if cost.seconds < _SMALL_SECONDS and size < _SMALL_BYTES:
            return self.small
        return self.medium if cost.seconds < _MEDIUM_SECONDS and size < _MEDIUM_BYTES else self.large

    def hold(self, already: float, more: float) -> float:
        """Count `more` bytes against the budget for a request that holds `already`. Small requests always fit."""
        if already + more > 2**20 and self._held > already and self._held + more > self._budget:
            raise _busy(2)
        self._held += more
        return already + more

    def release(self, held: float) -> None:
        self._held -= held

    def close(self) -> None:
        for lane in self._all:
            lane.close()
