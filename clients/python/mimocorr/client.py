"""The client: a method for each operation, and any number of matrices in one call."""

import io
import math
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from mimocorr.operations import Operations
from mimocorr.transport import Refusal, ResultWarning, file_in, warning_codes
from mimocorr.values import Block, Complexes, encoded

_BYTES_AT_ONCE = 32 * 2**20
"""Of one answer: enough to hide a round trip, and little to lose with a connection."""

_LEAST_PART = 32

_PROBE = {"rays": [{"azimuth_deg": 0}]}
"""A spectrum that every version of the service takes. Its matrix tells the number of ports."""

_PLACE = re.compile(r"\b(spectra\.|vary\.\d+\.values\.|spectrum (?=\d+ of vary))(\d+)")
"""How a refusal names one spectrum of a request."""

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
        return _PLACE.sub(lambda match: f"{match[1]}{start + int(match[2])}", text)

    return Refusal(refusal.status, refusal.kind, [(shifted(field), shifted(text)) for field, text in refusal.errors])


Vary = Mapping[str, ArrayLike] | Iterable[Block]
"""Each field's values, by its path or as the request's own list of `field` and `values`."""

Users = Callable[[range], dict[str, Any]]
"""The fields of a request that describe some of the users."""


def _users(spectra: Iterable[Block] | None, spectrum: Block | None, vary: Vary | None) -> tuple[int, Users]:
    """With their number. All is encoded once, since a generator of rays can be read only once."""
    if spectra is not None and spectrum is None and vary is None:
        plain = [encoded(each) for each in spectra]
        return len(plain), lambda part: {"spectra": plain[part.start : part.stop]}
    if spectra is not None or spectrum is None or vary is None:
        raise ValueError("pass either spectra, or one spectrum with the numbers that vary")
    pairs = (
        vary.items() if isinstance(vary, Mapping) else ((each["field"], each["values"]) for each in map(encoded, vary))
    )
    shared, columns = encoded(spectrum), [(field, encoded(values)) for field, values in pairs]
    if not all(isinstance(values, list) for _, values in columns) or len({len(each) for _, each in columns}) != 1:
        raise ValueError("vary needs at least one field, and for each a list of values, all of one length")
    return len(columns[0][1]), lambda part: {
        "spectrum": shared,
        "vary": [{"field": field, "values": values[part.start : part.stop]} for field, values in columns],
    }


class Client(Operations):
    """A connection to the service. Each method takes the fields of its request as keywords."""

    def _part(self, shared: dict[str, Any], users: Users, part: range, stop: threading.Event | None = None) -> Part:
        fields = {**shared, **users(part)}
        try:
            reply = self._send("/v1/correlation/batch/npy", fields, stop=stop)
        except Refusal as refusal:
            raise _counted_from(part.start, refusal) from None
        return np.load(io.BytesIO(file_in(reply))), warning_codes(reply)

    def matrices(
        self,
        array: Block,
        spectra: Iterable[Block] | None = None,
        *,
        normalize: bool = False,
        in_flight: int = 4,
        spectrum: Block | None = None,
        vary: Vary | None = None,
        tolerance: float | None = None,
    ) -> Complexes:
        """R under each spectrum, in order, of shape (spectra, ports, ports).

        Pass `spectra`, or one `spectrum` with the numbers that `vary`, such as `{"azimuth.mean_deg": azimuths}`.
        `tolerance` is the error allowed in an entry, over the mean power.

        The spectra go in parts, `in_flight` at a time. A part that is past a limit of the service is halved.
        """
        if in_flight < 1:
            raise ValueError("in_flight must be at least 1")
        count, users = _users(spectra, spectrum, vary)
        limits, shared = self.limits(), encoded({"array": array, "normalize": normalize})
        shared |= {} if tolerance is None else {"tolerance": encoded(tolerance)}
        ports = len(self._part({"array": shared["array"]}, lambda _: {"spectra": [_PROBE]}, range(1))[0][0])
        size = max(_LEAST_PART, math.ceil(count / (4 * in_flight)))
        size = max(1, min(size, limits.max_spectra, min(_BYTES_AT_ONCE, limits.max_response_bytes) // (16 * ports**2)))
        result, warned = np.empty((count, ports, ports), complex), dict[str, range]()
        waiting = [range(count)[start : start + size] for start in reversed(range(0, count, size))]
        running, stop = dict[Future[Part], range](), threading.Event()
        with ExitStack() as on_leaving, tqdm(total=count, unit="R", disable=None, leave=False) as bar:
            on_leaving.callback(stop.set)
            while waiting or running:
                while waiting and len(running) < in_flight:
                    part = waiting.pop()
                    running[_in_background(partial(self._part, shared, users, part, stop))] = part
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
