"""The client has a method for each operation, and methods that need many requests, such as a study of drops."""

import math
import os
import re
import sys
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any, Literal, Self, Unpack

import httpx
import numpy as np

from mimocorr import blocks, results
from mimocorr.batches import Arrays, JoinedArrays, Part, PartSize, Spectrum, Vary, users_of_batch, users_of_drop
from mimocorr.cluster import ExecutorConnection
from mimocorr.connection import Request
from mimocorr.local import LocalConnection
from mimocorr.network_files import SiteNetwork, antenna_files
from mimocorr.operations import Operations
from mimocorr.parts import Items, in_parts
from mimocorr.replies import Refusal, ResultWarning, json_in
from mimocorr.study import Study, differs_by_drop, may_need_simulation, point_of, seeds_of, study_of, with_seeds
from mimocorr.transport import DEFAULT_URL, File
from mimocorr.values import Complexes, Untyped, decoded, encoded

_SPECTRA = PartSize(fewest=32, most=1000)
"""A request for more spectra is no quicker for each of them, and would leave the workers of a cluster idle."""

_USERS = PartSize(fewest=256, most=sys.maxsize)
"""Each request for a drop draws every site's fields again, so one service is quickest with large parts."""

_USERS_ON_A_CLUSTER = PartSize(fewest=32, most=256)
"""Small parts keep many workers busy. A user's numbers do not depend on the other users of its request."""

_PROBE: Spectrum = {"rays": [{"azimuth_deg": 0}]}
"""Every version of the service takes this spectrum. Its answer gives the shape of each result."""

_ONE_PORT: blocks.AntennaArray = {"type": "ula", "elements": 1}

_DOWNTILT_INDEX = re.compile(r"\b(downtilts_deg\.)(\d+)")
"""This matches the index by which a refusal names one downtilt of a request."""


def _check_in_flight(in_flight: int | None) -> None:
    if in_flight is not None and in_flight < 1:
        raise ValueError("in_flight must be at least 1")


def _downtilts_of(drops: list[dict[str, Any]], tilts: list[Any]) -> Items:
    """Return the downtilts of all the `drops`, one drop after another. A range of them must lie within one drop."""

    def request(part: range) -> Request:
        drop, first = divmod(part.start, len(tilts))
        sweep = {} if tilts == [None] else {"downtilts_deg": tilts[first : first + len(part)]}
        return Request.of_json("/v1/network", drops[drop] | sweep)

    return Items(request, "tilt", _DOWNTILT_INDEX, period=len(tilts))


class Client(Operations):
    """A connection to the service. Each method takes the fields of its request as keywords."""

    @classmethod
    def local(cls, timeout: float | None = 600, *, executor: Executor | None = None) -> Self:
        """Return a client that starts its own private services. Their settings come from the environment.

        Without an `executor`, they run on this machine until `close()`, the end of a `with` block, or the end of the
        program. A study then uses every core.

        Args:
            timeout: The seconds to wait for a service's answer. The wait for a free worker does not count.
            executor: An executor such as Dask's `get_executor()`. Each request then runs on one of its workers, which
                starts a service on first use and keeps it. Every worker needs mimocorr installed.
        """
        if hasattr(timeout, "submit"):
            raise TypeError("the first argument is the timeout; write Client.local(executor=...)")
        client = cls(DEFAULT_URL, None, timeout)
        client._connection.close()
        client._connection = LocalConnection(timeout) if executor is None else ExecutorConnection(executor, timeout)
        return client

    def matrices(
        self,
        array: blocks.AntennaArray | Untyped,
        spectra: Iterable[Spectrum] | None = None,
        *,
        normalize: bool = False,
        in_flight: int | None = None,
        spectrum: Spectrum | None = None,
        vary: Vary | None = None,
        tolerance: float | None = None,
        factor: blocks.Factor | Untyped | None = None,
        precision: Literal["double", "single"] | None = None,
    ) -> Complexes:
        """Return the correlation matrix R under each spectrum, in order, with the shape (spectra, ports, ports).

        The spectra are split over several requests. A request that is past a limit of the service is halved.

        Args:
            array: The antenna array.
            spectra: The angular power spectra. Pass either this, or `spectrum` with `vary`.
            normalize: Whether to scale each R so that its trace is the number of ports.
            in_flight: The number of requests that are sent at a time. The default is 4, or 1,024 with an executor.
            spectrum: The spectrum that all results share.
            vary: The numbers of `spectrum` that differ, such as `{"azimuth.mean_deg": azimuths}`.
            tolerance: The largest error allowed in an entry of R, relative to its mean power.
            factor: This asks for factors F in place of the matrices, with the shape (spectra, ports, rank). `{}` gives
                F Fᴴ = R, and `{"rank": 8}` gives the eight strongest columns.
            precision: With "single", the result is complex64.
        """
        _check_in_flight(in_flight)
        users = users_of_batch(spectra, spectrum, vary)
        limits = self.limits()
        path = "/v1/correlation/batch/npy"
        form = encoded({"array": array, "factor": factor, "precision": precision})
        shared = form | encoded({"normalize": normalize, "tolerance": tolerance})
        joined = JoinedArrays(users.total, Part.of(self._send(path, form | {"spectra": [_PROBE]})))
        parts = joined.parts(range(users.total), _SPECTRA, limits.max_spectra, limits.max_response_bytes, in_flight)
        in_parts(self._connection.sender(in_flight), users.as_items(path, shared, "R"), parts, joined.keep)
        joined.warn("spectra", stacklevel=2)
        return joined.arrays["array"]

    def _drop(self, path: str, request: dict[str, Any], in_flight: int | None) -> Arrays:
        """Return the file of a route for a drop of any size. The first user goes alone, to give the shapes."""
        _check_in_flight(in_flight)
        users = users_of_drop(request)
        limits = self.limits()
        items = users.as_items(path, request, "user")
        first_user = items.accepted(range(1), self._connection.send(items.request(range(1))))
        joined = JoinedArrays(users.total, Part.of(first_user))
        joined.keep(range(1), first_user)
        sender = self._connection.sender(in_flight)
        sizes = _USERS_ON_A_CLUSTER if isinstance(self._connection, ExecutorConnection) else _USERS
        others = range(1, users.total)
        parts = joined.parts(others, sizes, limits.max_users, limits.max_response_bytes, sender.in_flight)
        in_parts(sender, items, parts, joined.keep)
        joined.warn("users", stacklevel=3)
        return joined.arrays

    def drop_matrices(self, *, in_flight: int | None = None, **fields: Unpack[blocks.ScenarioRequest]) -> Arrays:
        """Return the arrays of `scenario_npz` for a drop of any size: R_BS and R_MS or, with `factor`, F_BS and F_MS.

        The users are split over several requests, and keep their order. A request that is past a limit is halved.

        Args:
            in_flight: The number of requests that are sent at a time. The default is 4, or 1,024 with an executor.
            fields: The fields of `scenario_npz`, with any number of `users`, or a `drop` of up to a million.
        """
        return self._drop("/v1/scenario/npz", encoded(fields), in_flight)

    def drop_channels(
        self, *, in_flight: int | None = None, **fields: Unpack[blocks.ScenarioChannelsRequest]
    ) -> Arrays:
        """Return the arrays of `scenario_channels_npz` for a drop of any size: H, or `taps` and `delays_ns`.

        The users are split over several requests, and keep their order. A request that is past a limit is halved.

        Args:
            in_flight: The number of requests that are sent at a time. The default is 4, or 1,024 with an executor.
            fields: The fields of `scenario_channels_npz`, with any number of `users`, or a `drop` of up to a million.
        """
        return self._drop("/v1/scenario/channels/npz", encoded(fields), in_flight)

    def _read_file(self, path: str, file: File, query: dict[str, Any], notices: list[results.Notice]) -> Any:
        """Return the answer for one of several files. Its refusal, and its warnings in `notices`, name the file."""
        name = "the site table" if isinstance(file, bytes) else repr(os.path.basename(file))
        try:
            answer = json_in(self._send(path, encoded(query), file))
        except Refusal as refusal:
            errors = [(field, f"{name}: {message}") for field, message in refusal.errors]
            raise Refusal(refusal.status, refusal.kind, errors) from None
        notices += [
            results.Notice(code=each["code"], message=f"{name}: {each['message']}") for each in answer["warnings"]
        ]
        return answer

    def read_network(
        self,
        table: File,
        folder: str | os.PathLike[str],
        *,
        array: blocks.AntennaArray | Untyped = _ONE_PORT,
        origin_latitude_deg: float | None = None,
        origin_longitude_deg: float | None = None,
        **pattern_options: Any,
    ) -> SiteNetwork:
        """Read a site table and its antenna files into the `sectors` and the `arrays` of a request.

        Each antenna's file is read once, however many sectors have it. If some have no file, FileNotFoundError names
        them all.

        Args:
            table: The path of the site table, or its content as bytes.
            folder: The folder of the antenna files. The table may leave out a file's ending, and its case may differ.
            array: The array whose every element gets the pattern of an antenna. The default is one port.
            origin_latitude_deg: The latitude at which x and y are 0. The default is the mean of the table.
            origin_longitude_deg: The longitude of that point.
            pattern_options: The options of `read_pattern` for all the antenna files, such as `frequency_mhz`.
        """
        notices: list[results.Notice] = []
        origin = {"origin_latitude_deg": origin_latitude_deg, "origin_longitude_deg": origin_longitude_deg}
        sites = self._read_file("/v1/sites/file", table, origin, notices)
        if not sites["antennas"]:
            raise ValueError(
                f"the site table has no antenna column among {sites['ignored_columns']}; rename the column of antenna "
                'files to "Antenna", or call read_sites and send one array for all sectors'
            )
        arrays = [
            {**array, "pattern": self._read_file("/v1/patterns/file", file, pattern_options, notices)["pattern"]}
            for file in antenna_files(sites["antennas"], folder)
        ]
        for notice in notices:
            warnings.warn(f"{notice.code}: {notice.message}", ResultWarning, stacklevel=2)
        return SiteNetwork(**{**decoded(sites, results.SiteTableResult), "arrays": arrays, "warnings": notices})

    def study(
        self,
        *,
        drops: int,
        confidence: float = 0.95,
        in_flight: int | None = None,
        **fields: Unpack[blocks.NetworkRequest],
    ) -> Study:
        """Run `network` over many drops, and return the pooled rates with confidence intervals for each downtilt.

        Args:
            drops: The number of drops. Each has its own seeds, which are derived from those in `fields`.
            confidence: The probability that an interval contains the true value.
            in_flight: The number of requests that are sent at a time. The default is 4, or enough for every core
                or worker of a `local` client. A request that is past a limit of the service is halved.
            fields: The fields of `network`. Send `simulate` to get the rates of the finite system.
        """
        counts = [drops] if in_flight is None else [drops, in_flight]
        if not all(isinstance(count, int | np.integer) and count >= 1 for count in counts):
            raise ValueError("drops and in_flight must be integers of at least 1")
        if not 0 < confidence < 1:
            raise ValueError("confidence must be between 0 and 1, such as 0.95")
        request = encoded(fields)
        if "monte_carlo" in request:
            raise ValueError("a study pools rates_bits, which monte_carlo leaves as they are; send simulate instead")
        if drops > 1 and not differs_by_drop(request):
            raise ValueError(
                "every drop would be the same; send a drop, a scenario, random sites or a shadowing_std_db"
            )
        if may_need_simulation(request):
            request["simulate"] = request.get("simulate") or {}  # so that each drop gets its own seed
        tilts = np.ravel(request.pop("downtilts_deg", [])).tolist() or [None]
        seeds = [seeds_of(request, drop) for drop in range(drops)]
        rates: list[Any] = [None] * (drops * len(tilts))
        downtilts: dict[int, float] = {}  # as the service reports them, since it knows the array's own downtilt
        messages: dict[str, dict[int, str]] = {}

        def keep(part: range, reply: httpx.Response) -> None:
            answer = json_in(reply)
            rates[part.start : part.stop] = [np.array(point["rates_bits"]) for point in answer["sweep"]]
            for index, point in zip(part, answer["sweep"], strict=True):
                downtilts[index % len(tilts)] = point["downtilt_deg"]
            for warning in answer["warnings"]:
                messages.setdefault(warning["code"], {}).setdefault(part.start // len(tilts), warning["message"])

        sender = self._connection.study_sender(in_flight, most_requests=len(rates))
        size = math.ceil(len(rates) / sender.in_flight)  # few drops are split, so that no service is idle
        whole = (range(start, start + len(tilts)) for start in range(0, len(rates), len(tilts)))
        parts = [drop[first : first + size] for drop in whole for first in range(0, len(tilts), size)]
        requests = [with_seeds(request, drop_seeds) for drop_seeds in seeds]
        in_parts(sender, _downtilts_of(requests, tilts), parts, keep)
        sweep = [
            point_of(downtilts[tilt], np.array(rates[tilt :: len(tilts)]), confidence) for tilt in range(len(tilts))
        ]
        result = study_of(sweep, seeds, messages, confidence)
        for notice in result.warnings:
            warnings.warn(f"{notice.code}: {notice.message}", ResultWarning, stacklevel=2)
        return result
