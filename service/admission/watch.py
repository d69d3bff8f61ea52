"""This module stops a running job whose caller has gone, or that takes far more time than the limit."""

import threading
import time

from service.http.problems import Refusal, past_limit
from service.http.transport import CallerGone
from service.settings import Settings

_CHECK_INTERVAL_SECONDS = 0.01
"""This often, a working thread lets other threads run and counts its own processor time."""

_PAUSE_SECONDS = 5e-5
"""A pause this long lets a waiting thread in. NumPy's brief releases of the interpreter only restart its timer."""

_last_check = threading.local()
"""Each thread notes here which job it last worked for, and its two clocks at that moment."""


class Overrun(Refusal):
    """Admitted work was stopped, since it took far more `seconds` than the `limit`."""

    def __init__(self, seconds: float, limit: float, hint: str) -> None:
        amount = f"the work was stopped after {seconds:.3g} seconds"
        super().__init__(*past_limit("body", amount, "max_work_seconds", limit, hint).errors[0], "limit")
        self.seconds = seconds


class JobWatch:
    """The watcher of one job, which all its threads call at their checkpoints. Their processor times add up."""

    def __init__(self, gone: threading.Event, settings: Settings) -> None:
        self._gone = gone
        self._settings = settings
        self._seconds = 0.0
        self._lock = threading.Lock()
        self._start_interval()

    def __call__(self) -> None:
        if self._gone.is_set():
            raise CallerGone
        if getattr(_last_check, "job", None) is not self:  # a helper has just joined this job
            self._start_interval()
        elif time.monotonic() > _last_check.time + _CHECK_INTERVAL_SECONDS:
            time.sleep(_PAUSE_SECONDS)
            with self._lock:
                self._seconds += time.thread_time() - _last_check.processor_time
            self._start_interval()
        if self._seconds > self._settings.overrun_seconds:
            raise Overrun(self._seconds, self._settings.max_work_seconds, "split the request into several")

    def _start_interval(self) -> None:
        _last_check.job = self
        _last_check.time = time.monotonic()
        _last_check.processor_time = time.thread_time()
