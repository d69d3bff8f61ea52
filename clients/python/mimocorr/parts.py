"""Large work as many requests: some in flight at a time, and halved when one is past a limit of the service."""

import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from functools import partial
from typing import TypeVar

from tqdm import tqdm

from mimocorr.transport import Refusal

T = TypeVar("T")

_WAKE_SECONDS = 0.2
"""On Windows, Ctrl-C is seen only between waits."""


def _in_background(work: Callable[[], T]) -> Future[T]:
    """A pool would wait for a request in flight, even at exit. Nothing waits for a daemon thread."""
    future = Future[T]()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def in_parts(
    parts: Sequence[range],
    ask: Callable[[range, threading.Event], T],
    keep: Callable[[range, T], None],
    in_flight: int,
    unit: str,
) -> None:
    """`ask` runs in other threads, and gives up its retries once the event is set. `keep` runs in this one."""
    waiting, running, stop = list(reversed(parts)), dict[Future[T], range](), threading.Event()
    hidden = True if sys.stderr is None else None  # with None, tqdm shows its bar only on a terminal
    with ExitStack() as on_leaving, tqdm(total=sum(map(len, parts)), unit=unit, disable=hidden, leave=False) as bar:
        on_leaving.callback(stop.set)
        while waiting or running:
            while waiting and len(running) < in_flight:
                part = waiting.pop()
                running[_in_background(partial(ask, part, stop))] = part
            for done in wait(running, _WAKE_SECONDS, return_when=FIRST_COMPLETED).done:
                part = running.pop(done)
                try:
                    found = done.result()
                except Refusal as refusal:
                    if refusal.kind not in ("limit", "too-large") or len(part) == 1:
                        raise
                    waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
                else:
                    keep(part, found)
                    bar.update(len(part))
