"""The HTTP/1.1 protocol that the server speaks."""

import asyncio
from typing import Any, cast

from uvicorn.protocols.http.h11_impl import H11Protocol


class _HeadWithBody:
    """A transport that keeps the head of an answer back until the next write."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self._transport, self._head = transport, b""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def write(self, data: bytes) -> None:
        head, self._head = self._head, b""
        if not head and data.startswith(b"HTTP/1.1 ") and not data.startswith(b"HTTP/1.1 1"):  # but 100 Continue
            self._head = data
        else:
            self._transport.write(head + data)


class Protocol(H11Protocol):
    """uvicorn's h11, since its httptools drops the body of a request with `Upgrade: h2c`, which Java's client sends.

    Head and body leave in one write. A proxy can retry on another replica only until it has seen a head, so a replica
    that died between the two would lose the request.
    """

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(cast(asyncio.Transport, _HeadWithBody(transport)))
