"""The client has a method for each operation, and can fetch any number of matrices or of drops in one call."""

import io
import math
import re
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from mimocorr import blocks
from mimocorr.local import private_service
from mimocorr.operations import Operations
from mimocorr.parts import in_parts
from mimocorr.study import Study, point_of, seeds_of, study_of, with_seeds
from mimocorr.transport import Refusal, ResultWarning, file_in, json_in, warning_codes
from mimocorr.values import Complexes, Untyped, encoded

_BYTES_AT_ONCE = 32 * 2**20
"""One answer has at most this size. It is enough to hide a round trip, and little to lose with a connection."""

_MIN_PART_SIZE = 32
"""A request has at least this many spectra, unless the limits allow fewer."""

_PROBE = {"rays": [{"azimuth_deg": 0}]}
"""Every version of the service takes this spectrum. Its matrix gives the number of ports."""

_INDEX = re.compile(r"\b(spectra\.|downtilts_deg\.|vary\.\d+\.values\.|spectrum (?=\d+ of vary))(\d+)")
"""This matches the index by which a refusal names one spectrum or one downtilt of a request."""

Part = tuple[Complexes, list[str]]
"""The answer to one request is its matrices and the codes of their warnings."""


def _counted_from(start: int, refusal: Refusal) -> Refusal:
    """Return the refusal with each index of a spectrum or a downtilt counted in the whole call, not in one request."""

    def shifted(text: str) -> str:
        return _INDEX.sub(lambda match: f"{match[1]}{start + int(match[2])}", text)

    return Refusal(refusal.status, refusal.kind, [(shifted(field), shifted(text)) for field, text in refusal.errors])


Spectrum = blocks.Spectrum | Untyped

Vary = Mapping[str, ArrayLike] | Iterable[blocks.Column | Untyped]
"""The varied numbers are a mapping from each path to its values, or the request's own list of `field` and `values`."""

Users = Callable[[range], dict[str, Any]]
"""Such a function returns the fields of a request that describe a range of the users."""


def _users(spectra: Iterable[Spectrum] | None, spectrum: Spectrum | None, vary: Vary | None) -> tuple[int, Users]:
    """Return the number of users, and the function that gives the fields for a range of them.

    Everything is encoded here once, since a generator of rays can be read only once.
    """
    if spectra is not None and spectrum is None and vary is None:
        plain = [encoded(item) for item in spectra]
        return len(plain), lambda part: {"spectra": plain[part.start : part.stop]}
    if spectra is not None or spectrum is None or vary is None:
        raise ValueError("pass either spectra, or one spectrum with the numbers that vary")
    shared = encoded(spectrum)
    columns = [(column["field"], column["values"]) for column in encoded(vary, "vary")]
    if not all(isinstance(values, list) for _, values in columns) or len({len(values) for _, values in columns}) != 1:
        raise ValueError("vary needs at least one field, and for each a list of values, all of one length")
    return len(columns[0][1]), lambda part: {
        "spectrum": shared,
        "vary": [{"field": field, "values": values[part.start : part.stop]} for field, values in columns],
    }


class Client(Operations):
    """A connection to the service. Each method takes the fields of its request as keywords."""

    @classmethod
    @contextmanager
    def local(cls, timeout: float | None = 600) -> Iterator[Self]:
        """Start a private service on this machine, and stop it afterwards. Use it as `with Client.local() as client:`.

        It needs the command `mimocorr`. `timeout` is the number of seconds to wait for an answer.
        """
        with private_service() as (url, key), cls(url, key, timeout) as client:
            yield client

    def _part(self, shared: dict[str, Any], users: Users, part: range, stop: threading.Event | None = None) -> Part:
        fields = {**shared, **users(part)}
        try:
            reply = self._send("/v1/correlation/batch/npy", fields, stop=stop)
        except Refusal as refusal:
            raise _counted_from(part.start, refusal) from None
        return np.load(io.BytesIO(file_in(reply))), warning_codes(reply)

    def matrices(
        self,
        array: blocks.AntennaArray | Untyped,
        spectra: Iterable[Spectrum] | None = None,
        *,
        normalize: bool = False,
        in_flight: int = 4,
        spectrum: Spectrum | None = None,
        vary: Vary | None = None,
        tolerance: float | None = None,
    ) -> Complexes:
        """Return the correlation matrix R under each spectrum, in order, with the shape (spectra, ports, ports).

        The spectra are split over several requests. A request that is past a limit of the service is halved.

        Args:
            array: The antenna array.
            spectra: The angular power spectra. Pass either this, or `spectrum` with `vary`.
            normalize: Whether to scale each R so that its trace is the number of ports.
            in_flight: The number of requests that are sent at a time.
            spectrum: The spectrum that all results share.
            vary: The numbers of `spectrum` that differ, such as `{"azimuth.mean_deg": azimuths}`.
            tolerance: The largest error allowed in an entry of R, relative to its mean power.
        """
        if in_flight < 1:
            raise ValueError("in_flight must be at least 1")
        count, users = _users(spectra, spectrum, vary)
        limits = self.limits()
        shared = encoded({"array": array, "normalize": normalize})
        shared |= {} if tolerance is None else {"tolerance": encoded(tolerance)}
        ports = len(self._part({"array": shared["array"]}, lambda _: {"spectra": [_PROBE]}, range(1))[0][0])
        size = max(_MIN_PART_SIZE, math.ceil(count / (4 * in_flight)))
        size = max(1, min(size, limits.max_spectra, min(_BYTES_AT_ONCE, limits.max_response_bytes) // (16 * ports**2)))
        result = np.empty((count, ports, ports), complex)
        first_part_by_code: dict[str, range] = {}

        def keep(part: range, answer: Part) -> None:
            matrices, codes = answer
            result[part.start : part.stop] = matrices
            first_part_by_code.update(dict.fromkeys(codes, part) | first_part_by_code)

        parts = [range(count)[start : start + size] for start in range(0, count, size)]
        in_parts(parts, partial(self._part, shared, users), keep, in_flight, "R")
        for code, part in first_part_by_code.items():
            where = f"among the spectra {part.start} to {part.stop - 1}, and perhaps others; batch() on those says more"
            warnings.warn(f"{code}: {where}", ResultWarning, stacklevel=2)
        return result

    def _sweep(self, drops: list[dict[str, Any]], tilts: list[Any], part: range, stop: threading.Event) -> Any:
        """Return the answer of /v1/network for some downtilts of one drop. `part` counts the downtilts of all drops."""
        drop, first = divmod(part.start, len(tilts))
        sweep = {} if tilts == [None] else {"downtilts_deg": tilts[first : first + len(part)]}
        try:
            return json_in(self._send("/v1/network", {**drops[drop], **sweep}, stop=stop))
        except Refusal as refusal:
            raise _counted_from(first, refusal) from None

    def study(
        self, *, drops: int, confidence: float = 0.95, in_flight: int = 4, **fields: Unpack[blocks.NetworkRequest]
    ) -> Study:
        """Run `network` over many drops, and return the pooled rates with confidence intervals for each downtilt.

        Args:
            drops: The number of drops. Each has its own seeds, which are derived from those in `fields`.
            confidence: The probability that an interval contains the true value.
            in_flight: The number of requests that are sent at a time. One that is past a limit of the service is
                halved.
            fields: The fields of `network`. Send `simulate` to get the rates of the finite system.
        """
        if not all(isinstance(count, int | np.integer) and count >= 1 for count in (drops, in_flight)):
            raise ValueError("drops and in_flight must be integers of at least 1")
        if not 0 < confidence < 1:
            raise ValueError("confidence must be between 0 and 1, such as 0.95")
        request = encoded(fields)
        if "monte_carlo" in request:
            raise ValueError("a study pools rates_bits, which monte_carlo leaves as they are; send simulate instead")
        if drops > 1 and not any(request.get(name) for name in ("drop", "scenario", "shadowing_std_db")):
            raise ValueError("every drop would be the same; send a drop, a scenario or a shadowing_std_db")
        tilts = np.ravel(request.pop("downtilts_deg", [])).tolist() or [None]
        seeds = [seeds_of(request, drop) for drop in range(drops)]
        rates: list[Any] = [None] * (drops * len(tilts))
        downtilts: dict[int, float] = {}  # as the service reports them, since it knows the array's own downtilt
        messages: dict[str, dict[int, str]] = {}

        def keep(part: range, answer: Any) -> None:
            rates[part.start : part.stop] = [np.array(point["rates_bits"]) for point in answer["sweep"]]
            for index, point in zip(part, answer["sweep"], strict=True):
                downtilts[index % len(tilts)] = point["downtilt_deg"]
            for warning in answer["warnings"]:
                messages.setdefault(warning["code"], {}).setdefault(part.start // len(tilts), warning["message"])

        size = math.ceil(len(rates) / in_flight)  # few drops are split, so that no replica is idle
        whole = (range(start, start + len(tilts)) for start in range(0, len(rates), len(tilts)))
        parts = [drop[first : first + size] for drop in whole for first in range(0, len(tilts), size)]
        requests = [with_seeds(request, drop_seeds) for drop_seeds in seeds]
        in_parts(parts, partial(self._sweep, requests, tilts), keep, in_flight, "tilt")
        sweep = [
            point_of(downtilts[tilt], np.array(rates[tilt :: len(tilts)]), confidence) for tilt in range(len(tilts))
        ]
        result = study_of(sweep, seeds, messages, confidence)
        for notice in result.warnings:
            warnings.warn(f"{notice.code}: {notice.message}", ResultWarning, stacklevel=2)
        return result
