"""What a caller should know about a result. Notices travel with results as values; the service makes them warnings."""

from collections.abc import Sequence
from typing import NamedTuple

_MOST_LISTED = 12


class Notice(NamedTuple):
    code: str
    message: str


def listed(items: Sequence[object]) -> str:
    """Items for a message, separated by commas. A long list is cut, and says how many more there are."""
    shown = ", ".join(map(str, items[:_MOST_LISTED]))
    return shown if len(items) <= _MOST_LISTED else f"{shown} and {len(items) - _MOST_LISTED} more"
