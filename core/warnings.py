"""This module holds what a caller should know about a result. Warnings travel with the result, as values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats

_MAX_LISTED = 12
"""A message lists at most this many items, so that it stays readable."""


class ResultWarning(NamedTuple):
    """A warning, with a `code` for programs and a `message` for people."""

    code: str
    message: str


def listed(items: Sequence[object]) -> str:
    """Return `items` for a message, separated by commas. A long list is shortened, and says how many more there are."""
    shown = ", ".join(map(str, items[:_MAX_LISTED]))
    return shown if len(items) <= _MAX_LISTED else f"{shown} and {len(items) - _MAX_LISTED} more"


def counted(count: float, noun: str, plural: str = "") -> str:
    """Return a count with its noun for a message, such as "1 port" or "4 ports"."""
    return f"{count:.12g} {noun if count == 1 else plural or noun + 's'}"


def named(noun: str, items: Sequence[object]) -> str:
    """Return items after their noun for a message, such as "user 0" or "users 0, 3"."""
    return f"{noun if len(items) == 1 else noun + 's'} {listed(items)}"


BIAS_BITS = 0.2
"""A rate that is off by more than this many bits counts as biased."""

BIAS_SHARE = 0.05
"""A rate that is off by more than this fraction of itself also counts as biased."""

_WARNING_FRACTION = 0.7
"""A bias is only predicted, so the warning comes at this fraction of the limit."""


def likely_biased(bias_bits: Floats, rate_bits: Floats) -> list[int]:
    """Return the indices of the rates `rate_bits` whose predicted bias `bias_bits` deserves a warning."""
    biased: list[int] = np.flatnonzero(
        bias_bits > _WARNING_FRACTION * np.minimum(BIAS_BITS, BIAS_SHARE * rate_bits)
    ).tolist()
    return biased


def bias_warnings(rate: str, noun: str, which: Sequence[object], why: str) -> tuple[ResultWarning, ...]:
    """Return the warning that some rates may be biased, or nothing if `which` is empty.

    Args:
        rate: The words for the quantity, in the singular, such as "the rate".
        noun: The word for what has such a rate, such as "user".
        which: The users or points that are affected.
        why: The cause of the bias.
    """
    rates = rate if len(which) == 1 else f"{rate}s"
    message = (
        f"{rates} of {named(noun, which)} may be off by more than {BIAS_BITS} bit or {BIAS_SHARE:.0%}: {why}; "
        "send simulate for the values of the finite system"
    )
    return (ResultWarning("equivalent_biased", message),) if which else ()
