"""A refusal is sent to the caller as problem details of RFC 9457."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from core.errors import BeyondPrecision, InputError

KINDS = {
    "not-json": (400, "The body cannot be read"),
    "unauthorized": (401, "The key is missing or wrong"),
    "not-found": (404, "No such route"),
    "wrong-method": (405, "Wrong method"),
    "stalled": (408, "The body stopped arriving"),
    "too-large": (413, "The body is too large"),
    "invalid": (422, "The request is invalid"),
    "limit": (422, "The request is past a limit"),
    "precision": (422, "The answer is beyond double precision"),
    "internal": (500, "A fault in the service"),
    "busy": (503, "The service is busy"),
}
"""The status and title of each kind of refusal."""

_MAX_ERRORS = 20
_ZENITH_ANGLE = re.compile(r"zenith(_mean|\.mean|\.angles)?_deg")

_MESSAGES = {
    "missing": "missing; send this field",
    "finite_number": "is NaN or infinite; send a finite number",
    "float_type": "is not a number that a double can hold; send a number, without quotes",
    "int_type": "is not a whole number; send one, without quotes",
    "bool_type": "is not a boolean; send true or false, without quotes",
    "string_type": "is not text; send it in quotes",
    "list_type": "is not a list; send one, in square brackets",
    "model_type": "is not an object; send one, in braces",
    "literal_error": "is not a known choice; send {expected}",
    "greater_than": "is too low; send a value above {gt}",
    "greater_than_equal": "is too low; send at least {ge}",
    "less_than": "is too high; send a value below {lt}",
    "less_than_equal": "is too high; send at most {le}",
    "too_short": "has too few items; send at least {min_length}",
    "too_long": "has too many items; send at most {max_length}",
}


class Refusal(Exception):
    """A request gets no answer. Each of the `errors` is a field's dotted path, and a message with the cause and a hint.

    The `kind` is a key of `KINDS`, and the `headers` are added to the response.
    """

    def __init__(self, field: str, message: str, kind: str = "invalid", headers: dict[str, str] | None = None) -> None:
        super().__init__(f"{field}: {message}")
        self.errors = [(field or "body", message)]
        self.kind = kind
        self.headers = headers or {}
        self.status, self.title = KINDS[kind]

    @classmethod
    def of_validation(cls, error: ValidationError) -> "Refusal":
        """Return the refusal that lists the first errors of a failed validation."""
        details = error.errors(include_url=False, include_input=False)[:_MAX_ERRORS]
        is_past_limit = any(detail.get("ctx", {}).get("limit") for detail in details)
        refusal = cls(*_describe(details[0]), "limit" if is_past_limit else "invalid")
        refusal.errors += map(_describe, details[1:])
        return refusal

    def document(self) -> dict[str, Any]:
        """Return the JSON of the problem details."""
        return {
            "type": f"urn:mimocorr:problem:{self.kind}",
            "title": self.title,
            "status": self.status,
            "detail": " | ".join(f"{field}: {message}" for field, message in self.errors[:3]),
            "errors": [{"field": field, "message": message} for field, message in self.errors],
        }


def _describe(error: ErrorDetails) -> tuple[str, str]:
    path = [str(step) for step in error["loc"]]
    context = error.get("ctx", {})
    if error["type"] == "refused":
        return ".".join(filter(None, [*path, context["field"]])), context["message"]
    shown = {name: f"{value:g}" if isinstance(value, float) else value for name, value in context.items()}
    message = _MESSAGES[error["type"]].format(**shown) if error["type"] in _MESSAGES else error["msg"]
    if context.keys() & {"ge", "le"} and _ZENITH_ANGLE.search(".".join(path)):
        message += ": zenith is 0° straight up, 90° at the horizon and 180° straight down"
    return ".".join(path), message


def past_limit(field: str, amount: str, limit: str, maximum: float, hint: str, kind: str = "limit") -> Refusal:
    """Return the refusal of a request that is past a limit.

    Args:
        field: The dotted path that the refusal names.
        amount: The start of the message, which says how much was asked for.
        limit: The name of the setting that holds the limit.
        maximum: The value of that setting.
        hint: The remedy that the message offers.
        kind: The key of `KINDS` that gives the status.
    """
    return Refusal(field, f"{amount}, over the limit {limit} of {maximum:.12g}; {hint}", kind)


@contextmanager
def refusing(field: str) -> Iterator[None]:
    """Turn an InputError from `core` into a Refusal of the field that it names, or else of `field`."""
    try:
        yield
    except InputError as error:
        kind = "precision" if isinstance(error, BeyondPrecision) else "invalid"
        raise Refusal(error.field or field, str(error), kind) from None
