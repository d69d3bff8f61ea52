"""This module sends large work as many requests, and halves any request that is past a limit of the service."""

import re
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from typing import NamedTuple

import httpx
from tqdm import tqdm

from mimocorr.connection import Request, Sender
from mimocorr.replies import Refusal, accepted

_WAKE_SECONDS = 0.2
"""A wait is this short, since Windows sees Ctrl-C only between waits."""


class Items(NamedTuple):
    """The items of one call, such as its users or its downtilts. A request can take a range of them."""

    request: Callable[[range], Request]
    """The function that returns the request for a range of the items."""
    unit: str
    """The name of one item in the progress bar."""
    index_in_refusal: re.Pattern[str]
    """This matches the words by which a refusal names one item, and then its index in the request."""
    period: int = sys.maxsize
    """The caller's own index starts again after so many items, as that of the downtilts does in each drop."""

    def accepted(self, part: range, reply: httpx.Response) -> httpx.Response:
        """Return the successful reply for a `part`, or raise its Refusal with each index as the caller counts it."""

        def shifted(text: str) -> str:
            return self.index_in_refusal.sub(
                lambda match: f"{match[1]}{part.start % self.period + int(match[2])}", text
            )

        try:
            return accepted(reply)
        except Refusal as refusal:
            errors = [(shifted(field), shifted(text)) for field, text in refusal.errors]
            raise Refusal(refusal.status, refusal.kind, errors) from None


def in_parts(
    sender: Sender, items: Items, parts: Sequence[range], keep: Callable[[range, httpx.Response], None]
) -> None:
    """Send a request for each of the `parts`, and give the replies to `keep` as they arrive, in this thread."""
    waiting = list(reversed(parts))
    running: dict[Future[httpx.Response], range] = {}
    stop = threading.Event()

    def withdraw() -> None:
        stop.set()
        for reply in running:
            reply.cancel()

    hidden = True if sys.stderr is None else None  # with None, tqdm shows its bar only on a terminal
    progress = tqdm(total=sum(map(len, parts)), unit=items.unit, disable=hidden, leave=False)
    with ExitStack() as on_leaving, progress:
        on_leaving.callback(withdraw)
        while waiting or running:
            while waiting and len(running) < sender.in_flight:
                part = waiting.pop()
                running[sender.submit(items.request(part), stop)] = part
            for done in wait(running, _WAKE_SECONDS, return_when=FIRST_COMPLETED).done:
                part = running.pop(done)
                try:
                    reply = items.accepted(part, done.result())
                except Refusal as refusal:
                    if refusal.kind not in ("limit", "too-large") or len(part) == 1:
                        raise
                    waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
                else:
                    keep(part, reply)
                    progress.update(len(part))
