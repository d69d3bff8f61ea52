"""The warnings of one answer. A large request can give thousands, so only the first few of each kind are shown."""

import re
from collections import defaultdict

_MOST_OF_A_KIND = 5

_NUMBERS = re.compile(r"[-+]?\d[-+\d.e]*(?:, \d+)*(?: and \d+ more)?")
"""A number, or a list of indices. Two warnings are of one kind if they have one code and differ only in these."""


class Warnings:
    """Every kind is shown, and the last warning that is shown of a kind says how many more there are."""

    def __init__(self) -> None:
        self.shown: list[dict[str, str]] = []
        """Each `code` and `message`, in order. The list is changed in place, since a streamed answer holds it early."""
        self._messages: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._last_shown: dict[tuple[str, str], tuple[int, str]] = {}

    def add(self, code: str, message: str) -> None:
        kind = code, _NUMBERS.sub("", message)
        if message in (messages := self._messages[kind]):
            return
        messages.add(message)
        if (left_out := len(messages) - _MOST_OF_A_KIND) > 0:
            index, own_message = self._last_shown[kind]
            self.shown[index]["message"] = f"{own_message} (and {left_out} more like this)"
        else:
            self._last_shown[kind] = len(self.shown), message
            self.shown.append({"code": code, "message": message})

    @property
    def codes(self) -> str:
        """The codes, each once and separated by commas."""
        return ",".join(dict.fromkeys(warning["code"] for warning in self.shown))
