"""This is the HTTP/1.1 protocol that the server speaks."""

import asyncio
import time
from typing import Any, cast

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from service.settings import Settings

_CHECKS_PER_STALL = 4
"""A connection is checked this many times within the time for which it may stall."""


class _Transport:
    """A transport that delays the head of an answer until the next write, and stays open while the caller is
    sending."""

    def __init__(self, transport: asyncio.Transport, connection: h11.Connection) -> None:
        self._transport = transport
        self._connection = connection
        self._head = b""
        self.written = 0
        self.lingering = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)

    def write(self, data: bytes) -> None:
        head, self._head = self._head, b""
        # But 100 Continue is sent at once.
        if not head and data.startswith(b"HTTP/1.1 ") and not data.startswith(b"HTTP/1.1 1"):
            self._head = data
        elif not self.lingering:
            self.written += len(head) + len(data)
            self._transport.write(head + data)

    def is_closing(self) -> bool:
        return self.lingering or self._transport.is_closing()

    def close(self) -> None:
        """Close the connection, or only its sending side if the caller's body is still unread.

        A full close would then reset the connection, and the caller would never see its refusal.
        """
        if self._connection.their_state in (h11.SEND_BODY, h11.ERROR) and not self.is_closing():
            self.lingering = True
            self._transport.resume_reading()
            try:
                self._transport.write_eof()
            except OSError:
                self._transport.abort()
        else:
            self._transport.close()


class HttpProtocol(H11Protocol):
    """The h11 protocol of uvicorn, with two changes.

    The head and the body of an answer leave in one write. A proxy can retry on another replica only until it has seen a
    head, so a replica that died between the two would lose the request.

    A timer drops a caller that stops reading or never ends its headers, for whom uvicorn would wait for ever.

    uvicorn's httptools protocol is not used, since it drops the body of a request with `Upgrade: h2c`, which Java's
    client sends.
    """

    stall_seconds: float = Settings.model_fields["stall_seconds"].default
    """A caller may stall for this long. Each worker sets it from its settings."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._wrapped = _Transport(transport, self.conn)
        super().connection_made(cast(asyncio.Transport, self._wrapped))
        self._sent = 0
        self._last_read = self._last_request = self._waiting_since = time.monotonic()
        self._timer = self.loop.call_later(self.stall_seconds / _CHECKS_PER_STALL, self._watch)

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if not self._wrapped.lingering:
            before = self.cycle
            super().data_received(data)
            if self.cycle is not before:
                self._last_request = self._waiting_since = time.monotonic()

    def _watch(self) -> None:
        now = time.monotonic()
        unsent = self.transport.get_write_buffer_size()
        if not unsent or self._wrapped.written - unsent > self._sent:
            self._sent = self._wrapped.written - unsent
            self._last_read = now
        if unsent or (self.cycle is not None and not self.cycle.response_complete):
            self._last_request = self._waiting_since = now  # a route is at work, and has time limits of its own
        elif self.conn.their_state is h11.IDLE and not self.conn.trailing_data[0]:
            self._waiting_since = now  # between requests, nothing is expected from the caller
        stalled = now - min(self._last_read, self._waiting_since) > self.stall_seconds * (1 + 1 / _CHECKS_PER_STALL)
        if stalled or now - self._last_request > self.timeout_keep_alive + self.stall_seconds:
            self.transport.abort()
        else:
            self._timer = self.loop.call_later(self.stall_seconds / _CHECKS_PER_STALL, self._watch)
