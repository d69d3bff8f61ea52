"""This module splits the users of a batch or of a drop, and joins the files that answer the parts."""

import io
import math
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, Self, TypeGuard

import httpx
import numpy as np
from numpy.typing import ArrayLike, NDArray

from mimocorr import blocks
from mimocorr.connection import IN_FLIGHT, Request
from mimocorr.parts import Items
from mimocorr.replies import ResultWarning, file_in, warning_messages
from mimocorr.values import Untyped, encoded

Spectrum = blocks.Spectrum | Untyped

Vary = Mapping[str, ArrayLike] | Iterable[blocks.Column | Untyped]
"""The varied numbers are a mapping from each path to its values, or the request's own list of `field` and `values`."""

Arrays = dict[str, NDArray[Any]]

_BYTES_AT_ONCE = 32 * 2**20
"""One answer has at most this size. It is enough to hide a round trip, and little to lose with a connection."""

_PARTS_PER_CONNECTION = 4
"""Each request in flight stands for this many parts, so that none is left alone at the end for long."""

_NUMBERS = re.compile(r"[-+]?\d[-+\d.e]*")
"""Messages of one kind differ only in these."""

_SHARE_KEPT = re.compile(r"keeps only ([\d.]+)%")
"""This finds the share of the power in the message of a factor that is truncated."""


class Users(NamedTuple):
    """The users of a call, of which a request can take any range."""

    total: int
    fields: Callable[[range], dict[str, Any]]
    """The function that returns the fields of a request for a range of the users."""
    index_in_refusal: re.Pattern[str]
    """This matches the words by which a refusal names one user, and then its index."""

    def as_items(self, path: str, shared: dict[str, Any], unit: str) -> Items:
        """Return the users as the items of requests to `path`, which all have the `shared` fields."""
        return Items(lambda part: Request.of_json(path, shared | self.fields(part)), unit, self.index_in_refusal)


class PartSize(NamedTuple):
    """The fewest and the most users of one request, as far as the limits of the service allow."""

    fewest: int
    most: int


class Part(NamedTuple):
    """The answer to one request. Each array begins with the axis of the users."""

    arrays: Arrays
    messages: dict[str, str]
    """The messages of each warning by its code, with a line for each kind."""

    @classmethod
    def of(cls, reply: httpx.Response) -> Self:
        """Return the part in the file of a reply. The one array of a .npy is called "array"."""
        loaded = np.load(io.BytesIO(file_in(reply)))
        return cls({"array": loaded} if isinstance(loaded, np.ndarray) else dict(loaded), warning_messages(reply))


def users_of_batch(spectra: Iterable[Spectrum] | None, spectrum: Spectrum | None, vary: Vary | None) -> Users:
    """Return the users of a batch. Everything is encoded here once, since a generator of rays can be read only once."""
    index = re.compile(r"\b(spectra\.|vary\.\d+\.values\.|spectrum (?=\d+ of vary))(\d+)")
    if spectra is not None and spectrum is None and vary is None:
        plain = [encoded(item) for item in spectra]
        return Users(len(plain), lambda part: {"spectra": plain[part.start : part.stop]}, index)
    if spectra is not None or spectrum is None or vary is None:
        raise ValueError("pass either spectra, or one spectrum with the numbers that vary")
    shared = encoded(spectrum)
    columns = [(column["field"], column["values"]) for column in encoded(vary, "vary")]
    if not all(isinstance(values, list) for _, values in columns) or len({len(values) for _, values in columns}) != 1:
        raise ValueError("vary needs at least one field, and for each a list of values, all of one length")

    def fields(part: range) -> dict[str, Any]:
        varied = [{"field": field, "values": values[part.start : part.stop]} for field, values in columns]
        return {"spectrum": shared, "vary": varied}

    return Users(len(columns[0][1]), fields, index)


def _is_whole(value: object) -> TypeGuard[float]:
    return type(value) is int or (isinstance(value, float) and value.is_integer())


def users_of_drop(request: dict[str, Any]) -> Users:
    """Return the listed or the random users of an encoded `request`.

    Users in any other form stay in one request, which the service then reads or refuses by its own rules.
    """
    index = re.compile(r"\b(users\.)(\d+)")
    listed, drop = request.get("users"), request.get("drop")
    if listed and isinstance(listed, list):
        return Users(len(listed), lambda part: {"users": listed[part.start : part.stop]}, index)
    if isinstance(drop, dict):
        count, skipped = drop.get("users"), drop.get("first_user", 0)
        if _is_whole(count) and _is_whole(skipped) and count >= 1:

            def fields(part: range) -> dict[str, Any]:
                return {"drop": {**drop, "users": len(part), "first_user": skipped + part.start}}

            return Users(int(count), fields, index)
    return Users(1, lambda _: {}, index)


class _Warned(NamedTuple):
    """One message of a part."""

    users: range
    message: str

    def priority(self) -> tuple[float, int]:
        """Return the key by which the worst factor comes first, and otherwise the first users do."""
        share_kept = _SHARE_KEPT.search(self.message)
        return float(share_kept[1]) if share_kept else 0.0, self.users.start

    def text(self, noun: str) -> str:
        first, last = self.users[0], self.users[-1]
        where = f"at index {first} of the {noun}" if first == last else f"among the {noun} {first} to {last}"
        counting = f" (any index counts from {first})" if first else ""
        return f"{where}, and perhaps others{counting}: {self.message}"


class JoinedArrays:
    """The arrays of all the users, which are filled part by part. The answer for `one_user` gives their shapes."""

    def __init__(self, total: int, one_user: Part) -> None:
        self.arrays = {name: np.empty((total, *each.shape[1:]), each.dtype) for name, each in one_user.arrays.items()}
        self._bytes_per_user = sum(each.nbytes for each in one_user.arrays.values())
        self._warned: dict[str, dict[str, list[_Warned]]] = {}  # by code, and then by kind

    def parts(
        self, users: range, sizes: PartSize, max_users: int, max_response_bytes: int, in_flight: int | None
    ) -> list[range]:
        """Return ranges that cover the `users`, each within the `sizes` and the service's two limits.

        They follow the caller's `in_flight`, but never the number of workers. A batch picks its method by its size, so
        other ranges could give other last digits.
        """
        size = max(sizes.fewest, math.ceil(len(users) / (_PARTS_PER_CONNECTION * (in_flight or IN_FLIGHT))))
        within_bytes = min(_BYTES_AT_ONCE, max_response_bytes) // self._bytes_per_user
        size = max(1, min(size, sizes.most, max_users, within_bytes))
        return [users[start : start + size] for start in range(0, len(users), size)]

    def keep(self, users: range, reply: httpx.Response) -> None:
        part = Part.of(reply)
        for name, array in part.arrays.items():
            self.arrays[name][users.start : users.stop] = array
        for code, lines in part.messages.items():
            for message in lines.splitlines():
                of_kind = self._warned.setdefault(code, {}).setdefault(_NUMBERS.sub("", message), [])
                of_kind.append(_Warned(users, message))

    def warn(self, noun: str, stacklevel: int) -> None:
        """Give one warning for each code, with a line for each kind. `noun` is "users" or "spectra"."""
        for code, kinds in self._warned.items():
            shown = sorted((min(of_kind, key=_Warned.priority) for of_kind in kinds.values()), key=_Warned.priority)
            lines = "\n".join(each.text(noun) for each in shown)
            warnings.warn(f"{code}: {lines}", ResultWarning, stacklevel=stacklevel + 1)
