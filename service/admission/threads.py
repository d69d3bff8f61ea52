"""This module lends the idle cores of a process to its large jobs, as helper threads."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from core.parallel import helpers
from service.admission.forecast import Forecast


class Cores:
    """The cores of one process. Each running job takes one, and helpers may take those that are left."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.busy = 0
        """The number of jobs and helpers at work. A job never waits for a core, so this can exceed `count`."""
        self.lock = threading.Condition()
        self.pool = ThreadPoolExecutor(count, "helper")

    def threads_for(self, cost: Forecast, max_bytes: float) -> int:
        """Return how many threads a job may have, if each of them took the job's whole forecast memory."""
        return max(1, min(self.count, int((max_bytes - cost.response) // max(cost.memory, 1))))

    @contextmanager
    def running_job(self, threads: int) -> Iterator[None]:
        """Count the calling thread as busy, and let its work spread over at most this many `threads`.

        The block ends only when the last helper has stopped, so that a job that has failed leaves no work behind.
        """
        team = _Team(self, threads)
        with self.lock:
            self.busy += 1
        token = helpers.set(team if threads > 1 else None)
        try:
            yield
        finally:
            helpers.reset(token)
            team.dismiss()
            with self.lock:
                self.busy -= 1

    def close(self) -> None:
        self.pool.shutdown()


class _Team:
    """The helpers of one job. A helper gives its core back when no part is on offer, or when another job needs it."""

    def __init__(self, cores: Cores, threads: int) -> None:
        self.threads = threads
        self._cores = cores
        self._at_work = 1  # the job's own thread
        self._on_offer: deque[Callable[[], None]] = deque()

    def offer(self, part: Callable[[], None]) -> None:
        cores = self._cores
        with cores.lock:
            self._on_offer.append(part)
            if self._at_work < self.threads and cores.busy < cores.count:
                cores.pool.submit(self._help)
                self._at_work += 1
                cores.busy += 1

    def dismiss(self) -> None:
        """Withdraw the parts on offer, and wait for the helpers that are at work."""
        with self._cores.lock:
            self._on_offer.clear()
            self._cores.lock.wait_for(lambda: self._at_work == 1)

    def _help(self) -> None:
        while part := self._next_part():
            part()

    def _next_part(self) -> Callable[[], None] | None:
        """Return the oldest part on offer, or give the core back and return None."""
        cores = self._cores
        with cores.lock:
            if self._on_offer and cores.busy <= cores.count:
                return self._on_offer.popleft()
            self._at_work -= 1
            cores.busy -= 1
            cores.lock.notify_all()
            return None
