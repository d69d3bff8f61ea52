"""The client: a method for each operation, and any number of matrices in one call."""

import io
import math
import re
import warnings
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from tqdm import tqdm

from mimocorr.operations import Operations
from mimocorr.transport import Refusal, ResultWarning, warning_codes
from mimocorr.values import Block, Complexes, encoded

_BYTES_AT_ONCE = 32 * 2**20
"""Of one answer: enough to hide a round trip, and little to lose with a connection."""

_LEAST_PART = 32


def _counted_from(start: int, refusal: Refusal) -> Refusal:
    """With the place of a spectrum among all, in place of its place in one request."""

    def shifted(text: str) -> str:
        return re.sub(r"\bspectra\.(\d+)", lambda match: f"spectra.{start + int(match[1])}", text)

    return Refusal(refusal.status, refusal.kind, [(shifted(field), shifted(text)) for field, text in refusal.errors])


class Client(Operations):
    """A connection to the service. Each method takes the fields of its request as keywords."""

    def _part(self, shared: dict[str, Any], spectra: list[Block], part: range) -> tuple[Complexes, list[str]]:
        try:
            reply = self._send("/v1/correlation/batch/npy", {**shared, "spectra": spectra[part.start : part.stop]})
        except Refusal as refusal:
            raise _counted_from(part.start, refusal) from None
        return np.load(io.BytesIO(reply.content)), warning_codes(reply)

    def matrices(
        self, array: Block, spectra: Iterable[Block], *, normalize: bool = False, in_flight: int = 4
    ) -> Complexes:
        """R under each spectrum, in order, of shape (spectra, ports, ports).

        The spectra go in parts, `in_flight` at a time. A part that is past a limit of the service is halved.
        """
        spectra, limits, shared = list(spectra), self.limits(), {"array": encoded(array), "normalize": normalize}
        ports = len(self._part({"array": shared["array"]}, [{"rays": []}], range(1))[0][0])
        size = max(_LEAST_PART, math.ceil(len(spectra) / (4 * in_flight)))
        size = max(1, min(size, limits.max_spectra, min(_BYTES_AT_ONCE, limits.max_response_bytes) // (16 * ports**2)))
        result, warned = np.empty((len(spectra), ports, ports), complex), dict[str, range]()
        waiting = [range(len(spectra))[start : start + size] for start in reversed(range(0, len(spectra), size))]
        running: dict[Future[tuple[Complexes, list[str]]], range] = {}
        with (
            ThreadPoolExecutor(in_flight) as pool,
            tqdm(total=len(spectra), unit="R", disable=None, leave=False) as bar,
        ):
            while waiting or running:
                while waiting and len(running) < in_flight:
                    part = waiting.pop()
                    running[pool.submit(self._part, shared, spectra, part)] = part
                for done in wait(running, return_when=FIRST_COMPLETED).done:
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
