"""The client: a method for each operation, and any number of matrices in one call."""

import io
import math
import re
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from tqdm import tqdm

from mimocorr.operations import Operations
from mimocorr.transport import Refusal, ResultWarning, file_in, warning_codes
from mimocorr.values import Block, Complexes, encoded

_BYTES_AT_ONCE = 32 * 2**20
"""Of one answer: enough to hide a round trip, and little to lose with a connection."""

_LEAST_PART = 32

_PROBE = {"rays": [{"azimuth_deg": 0}]}
"""A spectrum that every version of the service takes. Its matrix tells the number of ports."""

_WAKE_SECONDS = 0.2
"""On Windows, Ctrl-C is seen only between waits."""

Part = tuple[Complexes, list[str]]
"""Matrices, and the codes of their warnings."""


def _in_background(work: Callable[[], Part]) -> Future[Part]:
    """A pool would wait for a request in flight, even at exit. Nothing waits for a daemon thread."""
    future = Future[Part]()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


def _counted_from(start: int, refusal: Refusal) -> Refusal:
    """With the place of a spectrum among all, in place of its place in one request."""

    def shifted(text: str) -> str:
        return re.sub(r"\bspectra\.(\d+)", lambda match: f"spectra.{start + int(match[1])}", text)

    return Refusal(refusal.status, refusal.kind, [(shifted(field), shifted(text)) for field, text in refusal.errors])


class Client(Operations):
    """A connection to the service. Each method takes the fields of its request as keywords."""

    def _part(
        self, shared: dict[str, Any], spectra: list[Any], part: range, stop: threading.Event | None = None
    ) -> Part:
        """`shared` and `spectra` are plain JSON."""
        fields = {**shared, "spectra": spectra[part.start : part.stop]}
        try:
            reply = self._send("/v1/correlation/batch/npy", fields, stop=stop)
        except Refusal as refusal:
            raise _counted_from(part.start, refusal) from None
        return np.load(io.BytesIO(file_in(reply))), warning_codes(reply)

    def matrices(
        self, array: Block, spectra: Iterable[Block], *, normalize: bool = False, in_flight: int = 4
    ) -> Complexes:
        """R under each spectrum, in order, of shape (spectra, ports, ports).

        The spectra go in parts, `in_flight` at a time. A part that is past a limit of the service is halved.
        """
        if in_flight < 1:
            raise ValueError("in_flight must be at least 1")
        plain = [encoded(each) for each in spectra]  # once, since a generator of rays can be read only once
        limits, shared = self.limits(), encoded({"array": array, "normalize": normalize})
        ports = len(self._part({"array": shared["array"]}, [_PROBE], range(1))[0][0])
        size = max(_LEAST_PART, math.ceil(len(plain) / (4 * in_flight)))
        size = max(1, min(size, limits.max_spectra, min(_BYTES_AT_ONCE, limits.max_response_bytes) // (16 * ports**2)))
        result, warned = np.empty((len(plain), ports, ports), complex), dict[str, range]()
        waiting = [range(len(plain))[start : start + size] for start in reversed(range(0, len(plain), size))]
        running, stop = dict[Future[Part], range](), threading.Event()
        with ExitStack() as on_leaving, tqdm(total=len(plain), unit="R", disable=None, leave=False) as bar:
            on_leaving.callback(stop.set)
            while waiting or running:
                while waiting and len(running) < in_flight:
                    part = waiting.pop()
                    running[_in_background(partial(self._part, shared, plain, part, stop))] = part
                for done in wait(running, _WAKE_SECONDS, return_when=FIRST_COMPLETED).done:
                    part = running.pop(done)
                    try:
                        result[part.start : part.stop], codes = done.result()
                    except Refusal as refusal:
                        if refusal.kind not in ("limit", "too-large") or len(part) == 1:
                            raise
                        waiting += [part[len(part) // 2 :], part[: len(part) // 2]]
                    else:
                        warned = dict.fromkeys(codes, part) | warned
                        bar.update(len(part))
        for code, part in warned.items():
            where = f"among the spectra {part.start} to {part.stop - 1}, and perhaps others; batch() on those says more"
            warnings.warn(f"{code}: {where}", ResultWarning, stacklevel=2)
        return result
