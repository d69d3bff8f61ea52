"""NumPy arrays on their way into a request, and results with attributes on their way out."""

from collections.abc import Hashable, Iterable, KeysView, Mapping
from functools import cache
from typing import Any, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

_MATRICES = {"matrix", "bs_matrix", "ms_matrix", "theta", "phi"}
_POSITIONS = {"positions_wavelengths", "positions_m"}


class Result:
    """Part of an answer. A field that the service left out is None. It can be sent back, or unpacked with `**`."""

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def keys(self) -> KeysView[str]:
        return vars(self).keys()

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"


Block = Mapping[str, Any] | Result
"""An object of a request, with the field names of the HTTP API."""


def encoded(value: Any, name: str = "") -> Any:
    """As plain JSON values. `name` is the field that holds `value`. A None stands for a field that is left out."""
    if isinstance(value, Mapping | Result):
        return {key: encoded(item, key) for key, item in {**value}.items() if item is not None}
    if name in _MATRICES:
        matrix = np.atleast_2d(value)
        return {"real": matrix.real.astype(float).tolist(), "imag": matrix.imag.astype(float).tolist()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return value
    items = [item if type(item) is float else encoded(item) for item in value]
    if name in _POSITIONS:
        return [dict(zip("xyz", item, strict=True)) if isinstance(item, list) else item for item in items]
    return items


@cache
def _nested(kind: Hashable) -> dict[str, type[Result]]:
    """The class of each field that holds results, alone or in a list."""
    found = {}
    for name, hint in get_type_hints(kind).items():
        while get_origin(hint) is not None and get_origin(hint) is not np.ndarray:
            hint = get_args(hint)[0]
        if get_origin(hint) is None and issubclass(hint, Result):
            found[name] = hint
    return found


def decoded(value: Any, kind: type[Result]) -> Any:
    """Objects become results, and lists of numbers or of complex matrices become arrays."""
    if isinstance(value, dict) and value.keys() == {"real", "imag"}:
        return np.array(value["real"]) + 1j * np.array(value["imag"])
    if isinstance(value, dict):
        nested = _nested(cast(Hashable, kind))
        return kind(**{name: decoded(item, nested.get(name, Result)) for name, item in value.items()})
    if not isinstance(value, list):
        return value
    if not value or not isinstance(value[0], dict):
        return np.array(value) if kind is Result else value
    items = [decoded(item, kind) for item in value]
    return np.array(items) if isinstance(items[0], np.ndarray) else items
