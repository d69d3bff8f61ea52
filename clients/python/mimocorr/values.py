"""This module encodes NumPy arrays for a request, and decodes results into objects with attributes."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Never, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

Rows = ArrayLike | Sequence[object]
"""This is the type of a matrix. With `ArrayLike` alone, mypy would refuse a row of integers beside a row of floats."""

Untyped = Mapping[str, Never]
"""This lets a result or a `dict[str, Any]` stand for any block. A dict that is written out must still fit its block."""

Block = Mapping[str, Any]
"""A block is an object of a request, with the field names of the HTTP API."""

MATRIX_FIELDS = frozenset(
    ["matrix", "bs_matrix", "ms_matrix", "mean_matrix", "theta", "phi", "weights", "impedances_ohm", "s_parameters"]
)
_POSITIONS = {"positions_wavelengths", "positions_m"}
_AXES = "xyz"

_MAX_SHOWN = 3
"""A repr shows a list or an array of up to this many items. A longer one is shown by its type and its size."""


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.size > _MAX_SHOWN:
        return f"<{value.dtype} {' × '.join(map(str, value.shape))}>"
    if isinstance(value, list) and len(value) > _MAX_SHOWN:
        return f"[{len(value)} × {type(value[0]).__name__}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))})"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Result):
        return value.to_dict()
    return list(map(_plain, value)) if isinstance(value, list) else value


class Result(Mapping[str, Any]):
    """An object of an answer. It is a mapping whose fields are also attributes, and an absent attribute is None."""

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    __eq__, __hash__ = object.__eq__, object.__hash__  # by identity: arrays have no one answer to ==

    def __array__(self, dtype: object = None, copy: object = None) -> NDArray[np.object_]:
        """Present the result to NumPy as one item, and not as the list of its keys."""
        return np.fromiter([self], object).reshape(())

    def to_dict(self) -> dict[str, Any]:
        """Return the result as nested dicts and lists. Arrays stay arrays."""
        return {name: _plain(value) for name, value in vars(self).items()}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={_shown(value)}' for name, value in vars(self).items())})"


def _matrix(value: Any, name: str) -> dict[str, Any]:
    try:
        matrix = np.atleast_2d(np.asarray(value, complex))
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}: send a matrix of numbers, with rows of one length") from error
    return {"real": matrix.real.tolist(), "imag": matrix.imag.tolist()}


def _position(item: Any, name: str) -> Any:
    if not isinstance(item, list):
        return item
    if len(item) != len(_AXES):
        numbers = "1 number" if len(item) == 1 else f"{len(item)} numbers"
        raise ValueError(f"{name}: a position has {numbers}; send x, y and z")
    return dict(zip(_AXES, item, strict=True))


def encoded(value: Any, name: str = "") -> Any:
    """Return `value` as plain JSON values. `name` is the field that holds it. A field that is None is left out."""
    if name == "vary" and isinstance(value, Mapping) and "field" not in value:
        value = [{"field": field, "values": values} for field, values in value.items()]
    if isinstance(value, Mapping):
        return {key: encoded(item, key) for key, item in value.items() if item is not None}
    if name in MATRIX_FIELDS:
        return _matrix(value, name)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return value
    items = [item if type(item) is float else encoded(item) for item in value]
    if name in _POSITIONS:
        return [_position(item, name) for item in items]
    return items


@cache
def _nested(kind: Hashable) -> dict[str, type[Result]]:
    """Return the class of each field that holds results, alone or in a list."""
    classes = {}
    for name, hint in get_type_hints(kind).items():
        while get_origin(hint) is not None and get_origin(hint) is not np.ndarray:
            hint = get_args(hint)[0]
        if get_origin(hint) is None and issubclass(hint, Result):
            classes[name] = hint
    return classes


@cache
def _lists_of_text(kind: Hashable) -> set[str]:
    """Return the fields that hold a list of strings, which stays a list."""
    return {name for name, hint in get_type_hints(kind).items() if hint == list[str]}


def decoded(value: Any, kind: type[Result]) -> Any:
    """Return JSON with its objects as results of this `kind`, and its numbers in lists and complex matrices as
    arrays."""
    if isinstance(value, dict) and value.keys() == {"real", "imag"}:
        return np.array(value["real"]) + 1j * np.array(value["imag"])
    if isinstance(value, dict):
        nested, texts = _nested(cast(Hashable, kind)), _lists_of_text(cast(Hashable, kind))
        return kind(
            **{name: item if name in texts else decoded(item, nested.get(name, Result)) for name, item in value.items()}
        )
    if not isinstance(value, list):
        return value
    if not value or not isinstance(value[0], dict):
        return np.array(value) if kind is Result else value
    items = [decoded(item, kind) for item in value]
    return np.array(items) if isinstance(items[0], np.ndarray) else items
