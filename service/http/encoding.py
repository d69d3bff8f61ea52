"""This module encodes results as JSON, straight from NumPy.

Large results are encoded in pieces, so that no step holds the interpreter lock for long.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from core.chunks import checkpoint, chunks
from core.numerics.arrays import Complexes, Floats
from service.http.problems import Refusal

Body = list[bytes | memoryview]
"""The body of an answer is a list of pieces, which are sent one after another."""

_NUMBERS_AT_ONCE = 50_000
"""A matrix with more entries than this is encoded row by row."""
_PIECE_BYTES = 2**18
"""The JSON text is joined into pieces of about this size, with a checkpoint after each."""
_JSON_STRING = re.compile(rb'"(?:[^"\\]|\\.)*"')


@dataclass(frozen=True)
class Streamed:
    """A JSON list whose items are made, encoded and freed one at a time."""

    items: Iterable[Any]


def bytes_of(array: NDArray[Any]) -> memoryview:
    """Return the bytes of an `array` in row-major order, as a piece of a body. A contiguous array is not copied."""
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8).data


def real_json(values: Floats) -> Floats | Streamed:
    """Return a real vector or matrix in a form that `json_body` can encode."""
    if values.ndim == 1 or values.size <= _NUMBERS_AT_ONCE:
        return np.ascontiguousarray(values)
    return Streamed(np.ascontiguousarray(values[row.start]) for row in chunks(len(values), 1))


def complex_json(values: Complexes) -> dict[str, Floats | Streamed]:
    """Return a complex vector or matrix as its real and imaginary parts."""
    return {"real": real_json(values.real), "imag": real_json(values.imag)}


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, Streamed):
        yield b"["
        for index, item in enumerate(value.items):
            if index:
                yield b","
            yield from _pieces(item)
        yield b"]"
        return
    try:
        text = orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS)
    except TypeError:  # an object with something streamed inside
        for index, (name, item) in enumerate(value.items()):
            yield (b"," if index else b"{") + orjson.dumps(name) + b":"
            yield from _pieces(item)
        yield b"}"
        return
    if b"null" in text and b"null" in _JSON_STRING.sub(b"", text):  # how orjson writes NaN and infinity
        raise Refusal("body", "the result overflows double precision; send less extreme values", "precision")
    yield text


def json_body(result: dict[str, Any], warnings: list[dict[str, str]]) -> Body:
    """Return the JSON of a `result` and its `warnings`. These come last, since streamed items may still add to them."""
    body: Body = []
    pending: list[bytes] = []
    size = 0
    for piece in _pieces({**result, "warnings": warnings}):
        pending.append(piece)
        if (size := size + len(piece)) > _PIECE_BYTES:
            checkpoint()
            body.append(b"".join(pending))
            pending = []
            size = 0
    return [*body, b"".join(pending)]


def rows_json(**columns: NDArray[Any]) -> list[dict[str, Any]]:
    """Return one object for each row of some `columns` of equal length."""
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]
