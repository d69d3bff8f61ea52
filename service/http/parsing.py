"""This module turns the bytes of a body into a validated request, whatever content type the body claims."""

import json
import re
from typing import Any, TypeVar

import numpy as np
import orjson
from pydantic import ValidationError

from api_schemas.base import Block, ListLimit
from api_schemas.status import LimitValues
from core.chunks import chunks
from service.http.problems import Refusal, past_limit

_AT_ONCE_BYTES = 8 * 2**20
"""A longer body goes to a parser that other threads can interrupt, since orjson holds the interpreter lock to the
end."""

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))
_SPLIT = "split the request into several"

B = TypeVar("B", bound=Block)


def _as_utf8(body: bytes) -> bytes:
    if (encoding := json.detect_encoding(body[:4])) == "utf-8":
        return body
    return body.decode(encoding).encode()


def _check_structure(text: bytes, limits: LimitValues) -> None:
    """Refuse a body with too many containers, values or levels. Only its punctuation is read, and nothing is built."""
    if len(text) <= min(limits.max_json_values, limits.max_json_containers, 4096) and (
        text.count(b"[") + text.count(b"{") <= limits.max_nesting
    ):
        return
    depth = deepest = containers = values = quotes = 0
    for chunk in chunks(len(text), 2**20):
        marks = np.frombuffer(re.sub(rb'\\[\\"]', b"", text[chunk]).translate(None, _NOT_STRUCTURE), np.uint8)
        quotes_so_far = quotes + np.cumsum(marks == ord('"'))
        if len(quotes_so_far):
            quotes = int(quotes_so_far[-1])
        marks = marks[quotes_so_far % 2 == 0]  # those outside strings
        opens, closes = (marks | 32) == ord("{"), (marks | 32) == ord("}")  # with that bit, [ is { and ] is }
        deepest = max(deepest, depth + int(np.cumsum(opens.astype(int) - closes).max(initial=0)))
        depth += int(opens.sum() - closes.sum())
        containers += int(opens.sum())
        values += int((opens | (marks == ord(","))).sum())
        for amount, unit, limit, hint in (
            (deepest, "levels of nesting", "max_nesting", "no valid request is that deep"),
            (containers, "objects and lists", "max_json_containers", _SPLIT),
            (values, "values", "max_json_values", _SPLIT),
        ):
            if amount > getattr(limits, limit):
                raise past_limit("body", f"has {amount} or more {unit}", limit, getattr(limits, limit), hint)


def _integer(text: str) -> int | float:
    return int(text) if len(text) < 20 else float(text)


def _loads(text: bytes) -> Any:
    if len(text) <= _AT_ONCE_BYTES:
        try:
            return orjson.loads(text)
        except orjson.JSONDecodeError:
            pass  # perhaps NaN or Infinity, which the standard library reads, so that their field can be named
    return json.loads(text, parse_float=lambda number: float(number), parse_int=_integer)


def validate(model: type[B], data: Any, limits: LimitValues) -> B:
    """Return parsed JSON `data` as a `model` whose lists are within the `limits`, or raise Refusal."""
    coefficients = ListLimit("max_coefficients", limits.max_coefficients)
    lengths = {
        "": ListLimit("max_list_length", limits.max_list_length),
        "spectra": ListLimit("max_spectra", limits.max_spectra),
        "users": ListLimit("max_users", limits.max_users),
        "points": ListLimit("max_points", limits.max_points),
        "arrays": ListLimit("max_arrays", limits.max_arrays),
        "positions_wavelengths": ListLimit("max_ports", limits.max_ports),
        "positions_m": ListLimit("max_ports", limits.max_ports),
        "fields": ListLimit("max_ports", limits.max_ports),
        "a": coefficients,
        "b": coefficients,
    }
    try:
        return model.model_validate(data, context=lengths)
    except ValidationError as error:
        raise Refusal.of_validation(error) from None


def parse_json(model: type[B], body: bytes, limits: LimitValues) -> B:
    """Return a JSON `body` as a validated `model`, or raise Refusal.

    The body may be in UTF-8, with or without a byte-order mark, in UTF-16 or in UTF-32.
    """
    try:
        text = _as_utf8(body)
        _check_structure(text, limits)
        data = _loads(text)
    except json.JSONDecodeError as error:
        where = f"{error.msg} at line {error.lineno}, column {error.colno}"
        raise Refusal("body", f"is not JSON ({where}); send one JSON object", "not-json") from None
    except (UnicodeError, RecursionError):
        raise Refusal("body", "is not JSON text; send one JSON object in UTF-8", "not-json") from None
    return validate(model, data, limits)
