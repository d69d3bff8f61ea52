"""This module reads what the service replies: a result, a file, its warnings, or a refusal."""

import json
from collections.abc import Sequence
from typing import Any, Self

import httpx

_FIRST_BYTES = {"npy": b"\x93NUMPY", "npz": b"PK", "mat": b"MATLAB"}


class Refusal(Exception):
    """The service refused a request.

    `errors` holds each field at fault with its message, and `field` is the first of those fields. `status` is the HTTP
    status, and `kind` is the type of the problem, such as "invalid" or "limit".
    """

    def __init__(self, status: int, kind: str, errors: Sequence[tuple[str, str]]) -> None:
        super().__init__(status, kind, errors)
        self.status = status
        self.kind = kind
        self.errors = errors
        self.field = errors[0][0]

    def __str__(self) -> str:
        return " | ".join(f"{field}: {message}" for field, message in self.errors)

    @classmethod
    def of(cls, reply: httpx.Response) -> Self:
        if reply.has_redirect_location:
            target = reply.headers["location"]
            message = f"{reply.url.path} is redirected to {target!r}; if the service is there, use that address"
            return cls(reply.status_code, "other", [("url", message)])
        try:
            problem = reply.json()
            errors = [(error["field"], error["message"]) for error in problem["errors"]]
            return cls(reply.status_code, problem["type"].rpartition(":")[2], errors)
        except (ValueError, LookupError, TypeError):  # from a proxy, or from another service
            kind = "too-large" if reply.status_code == 413 else "other"
            return cls(reply.status_code, kind, [("body", f"{reply.url.path} gave the status {reply.status_code}")])


def _not_the_service(reply: httpx.Response) -> Refusal:
    message = (
        f"{reply.url.path} gave {reply.headers.get('content-type', 'something')!r} that is not the service's answer, "
        "perhaps a login page; check the address, and what a proxy before it asks for"
    )
    return Refusal(reply.status_code, "other", [("url", message)])


class Unreachable(ConnectionError):
    """No service answered, or a private one did not start."""


class ResultWarning(UserWarning):
    """A warning about a result. The message begins with the `code`, so that a filter can match it."""

    @property
    def code(self) -> str:
        return str(self).partition(":")[0]


def accepted(reply: httpx.Response) -> httpx.Response:
    """Return a successful reply of the service, or else raise the Refusal that it holds."""
    if not reply.is_success:
        raise Refusal.of(reply)
    if reply.headers.get("content-type", "").startswith("text/html"):
        raise _not_the_service(reply)
    return reply


def warning_messages(reply: httpx.Response) -> dict[str, str]:
    """Return the message of each warning of a file, by its code. An older service sends only the codes."""
    codes = filter(None, reply.headers.get("mimocorr-warnings", "").split(","))
    messages = json.loads(reply.headers.get("mimocorr-messages", "{}"))
    return {code: messages.get(code, "the manual's table of warnings explains this code") for code in codes}


def file_in(reply: httpx.Response) -> bytes:
    """Return the file in a reply, after checking that it has the format that ends the request's path."""
    if not reply.content.startswith(_FIRST_BYTES[reply.url.path.rpartition("/")[2]]):
        raise _not_the_service(reply)
    return reply.content


def json_in(reply: httpx.Response) -> Any:
    """Return the JSON result in a reply, after checking that it has the list of warnings that every result has."""
    try:
        answer = reply.json()
        if all(warning["code"] and warning["message"] for warning in answer["warnings"]):
            return answer
    except (ValueError, LookupError, TypeError):
        pass
    raise _not_the_service(reply)
