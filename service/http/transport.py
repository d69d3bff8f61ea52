"""This module reads bodies and sends answers over ASGI, with limits on their size and on how long a caller may
stall."""

import asyncio
from collections.abc import Callable, Mapping

import orjson
from starlette.types import Receive, Scope, Send

from service.http.encoding import Body
from service.http.problems import Refusal, past_limit
from service.settings import Settings

_SEND_BYTES = 2**20


class CallerGone(Exception):
    """The caller has closed the connection, or stopped reading."""


def header(scope: Scope, name: bytes) -> bytes:
    """Return the first value of the header with this lower-case `name`, or empty bytes if there is none."""
    for key, value in scope["headers"]:
        if key == name:
            return bytes(value)
    return b""


async def read_body(scope: Scope, receive: Receive, settings: Settings, reserve: Callable[[int], None]) -> bytes:
    """Return the whole body of a request, with or without a declared length.

    `reserve` is called with the size of each part that arrives, and may refuse the request.
    """
    declared = header(scope, b"content-length")
    size = 0
    parts = []
    while (min_size := max(size, int(declared or 0))) <= settings.max_body_bytes:
        try:
            async with asyncio.timeout(settings.stall_seconds):
                message = await receive()
        except TimeoutError:
            raise Refusal(
                "body", "stopped arriving; send the request again", "stalled", {"connection": "close"}
            ) from None
        if message["type"] == "http.disconnect":
            raise CallerGone
        parts.append(message.get("body", b""))
        size += len(parts[-1])
        reserve(len(parts[-1]))
        if not message.get("more_body") and size <= settings.max_body_bytes:
            return b"".join(parts)
    hint = "split the request into several"
    raise past_limit(
        "body", f"has {min_size} bytes or more", "max_body_bytes", settings.max_body_bytes, hint, "too-large"
    )


async def respond(
    send: Send, body: Body, content_type: str, headers: Mapping[str, str], status: int = 200, stall_seconds: float = 30
) -> None:
    """Send a response. A large `body` is emptied as it is sent, and the caller may stall for `stall_seconds`."""
    length = sum(map(len, body))
    fields = [(b"content-type", content_type.encode()), (b"content-length", b"%d" % length)]
    fields += [(name.encode(), value.encode()) for name, value in headers.items()]
    await send({"type": "http.response.start", "status": status, "headers": fields})
    if length <= _SEND_BYTES:
        await send({"type": "http.response.body", "body": b"".join(body)})
        return
    body.reverse()
    while body:
        piece = body.pop()
        for start in range(0, len(piece), _SEND_BYTES):
            part = bytes(piece[start : start + _SEND_BYTES])
            try:
                async with asyncio.timeout(stall_seconds):
                    await send({"type": "http.response.body", "body": part, "more_body": True})
            except TimeoutError:
                raise CallerGone from None
            await asyncio.sleep(0)  # a fast reader never makes `send` wait, and others need their turn
    await send({"type": "http.response.body"})


async def refuse(send: Send, refusal: Refusal) -> None:
    await respond(send, [orjson.dumps(refusal.document())], "application/problem+json", refusal.headers, refusal.status)
