"""This module splits large work into many requests, and halves any request that is past a limit of the service."""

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
"""A wait is this short, since Windows sees Ctrl-C only between waits."""


def _in_background(work: Callable[[], T]) -> Future[T]:
    """Run `work` on a daemon thread. A thread pool would wait for a request in flight, even when the program exits."""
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
    """Send a request for each of the `parts`, and hand on the answers as they arrive.

    Args:
        parts: The ranges of items, one for each request.
        ask: The function that sends one request. It runs in another thread, and stops retrying once the event is set.
        keep: The function that stores one answer. It runs in this thread.
        in_flight: The number of requests that are sent at a time.
        unit: The name of one item in the progress bar.
    """
    waiting = list(reversed(parts))
    running: dict[Future[T], range] = {}
    stop = threading.Event()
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
                    answer = done.result()
                except Refusal as refusal:
                    if refusal.kind not in ("limit", "too-large") or len(part) == 1:
                        raise
                    waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
                else:
                    keep(part, answer)
                    bar.update(len(part))
