"""This module collects the warnings of one answer. There can be thousands, so only a few of each kind are shown."""

import json
import re
from collections import defaultdict

_MAX_PER_KIND = 5

_MAX_HEADER_BYTES = 2500
"""The messages in a header take at most this many bytes. By default, nginx refuses an answer with 4 KiB of headers."""

_SECTOR_NAME = re.compile(r'(?<=\d) \("(?:[^"\\]|\\.)*"\)')
"""This matches the name that may follow a sector's index. It does not make a warning another kind."""

_NUMBERS = re.compile(r"[-+]?\d[-+\d.e]*(?:, \d+)*(?: and \d+ more)?")
"""This matches a number or a list of indices. Warnings of one kind have the same code, and differ only in these."""


class Warnings:
    """The warnings of one answer. Every kind is shown, and the last one shown of a kind says how many more there
    are."""

    def __init__(self) -> None:
        self.shown: list[dict[str, str]] = []
        """The `code` and `message` of each warning. The list is changed in place, since a streamed answer refers to it
        early."""
        self._messages: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)  # each kind's, as an ordered set
        self._last_shown: dict[tuple[str, str], tuple[int, str]] = {}

    def add(self, code: str, message: str) -> None:
        kind = code, _NUMBERS.sub("", _SECTOR_NAME.sub("", message))
        if message in (messages := self._messages[kind]):
            return
        messages[message] = None
        if (left_out := len(messages) - _MAX_PER_KIND) > 0:
            index, last_message = self._last_shown[kind]
            self.shown[index]["message"] = f"{last_message} (and {left_out} more like this)"
        else:
            self._last_shown[kind] = len(self.shown), message
            self.shown.append({"code": code, "message": message})

    def headers(self, with_messages: bool) -> dict[str, str]:
        """Return the HTTP header that lists the codes and, `with_messages`, the one that explains them.

        That is a JSON object in printable ASCII. For each code it has a line with the first message of each kind,
        unless that would make it too long.
        """
        if not self.shown:
            return {}
        headers = {"mimocorr-warnings": ",".join(dict.fromkeys(warning["code"] for warning in self.shown))}
        if with_messages:
            lines_by_code: dict[str, str] = {}
            for (code, _), messages in self._messages.items():
                message = next(iter(messages))
                lines = f"{lines_by_code[code]}\n{message}" if code in lines_by_code else message
                if len(json.dumps(lines_by_code | {code: lines})) <= _MAX_HEADER_BYTES:
                    lines_by_code[code] = lines
            headers["mimocorr-messages"] = json.dumps(lines_by_code)
        return headers
