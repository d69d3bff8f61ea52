"""What a caller should know about a result. Warnings travel with results as values; the service makes them warnings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats

_MOST_LISTED = 12


class ResultWarning(NamedTuple):
    code: str
    message: str


def listed(items: Sequence[object]) -> str:
    """Items for a message, separated by commas. A long list is cut, and says how many more there are."""
    shown = ", ".join(map(str, items[:_MOST_LISTED]))
    return shown if len(items) <= _MOST_LISTED else f"{shown} and {len(items) - _MOST_LISTED} more"


def counted(count: float, noun: str, plural: str = "") -> str:
    """Return a count with its noun for a message, such as "1 port" or "4 ports"."""
    return f"{count:.12g} {noun if count == 1 else plural or noun + 's'}"


def named(noun: str, items: Sequence[object]) -> str:
    """Return items after their noun for a message, such as "user 0" or "users 0, 3"."""
    return f"{noun if len(items) == 1 else noun + 's'} {listed(items)}"


BIAS_BITS, BIAS_SHARE = 0.2, 0.05
"""A rate that is off by more than this many bits, or by more than this share of itself, counts as biased."""

_CAUTION = 0.7
"""A bias is only predicted, so the warning comes at this share of the limit."""


def likely_biased(bias_bits: Floats, rate_bits: Floats) -> list[int]:
    """The places of the rates that deserve a warning."""
    biased: list[int] = np.flatnonzero(bias_bits > _CAUTION * np.minimum(BIAS_BITS, BIAS_SHARE * rate_bits)).tolist()
    return biased


def bias_warnings(rate: str, noun: str, which: Sequence[object], why: str) -> tuple[ResultWarning, ...]:
    """Return the warning that a rate of some users or points may be biased, or nothing if `which` is empty."""
    rates = rate if len(which) == 1 else f"{rate}s"
    message = (
        f"{rates} of {named(noun, which)} may be off by more than {BIAS_BITS} bit or {BIAS_SHARE:.0%}: {why}; "
        "send simulate for the true values"
    )
    return (ResultWarning("equivalent_biased", message),) if which else ()
