"""Every request passes this middleware. It gives the request an id, checks the key, turns failures into refusals, and
writes a log line and the metrics."""

import hashlib
import hmac
import os
import re
import time
from collections.abc import Collection

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.http.logs import log_request, logger
from service.http.metrics import Metrics
from service.http.problems import Refusal
from service.http.transport import CallerGone, header, refuse

_REQUEST_ID = re.compile(rb"[\w.:-]{1,100}")
_CALLER_GONE = 499
"""A request whose caller has gone is logged with this status, as in nginx."""

_ASK_BEFORE_REUSE = b"cache-control", b"no-cache"
"""This header stops a browser from guessing how long a file stays current, and so from running old scripts."""


class RequestMiddleware:
    """The ASGI middleware of the service. Metrics name only the paths in `routes`, and count all others together."""

    def __init__(self, app: ASGIApp, keys: Collection[str], routes: Collection[str], metrics: Metrics) -> None:
        self.app = app
        self.routes = frozenset(routes)
        self.metrics = metrics
        self._digests = [hashlib.sha256(key.encode()).digest() for key in keys]

    def _check_key(self, scope: Scope) -> None:
        """Refuse a request without a valid key.

        The digests of all keys are compared, so that the time taken reveals nothing about any key or its length.
        """
        scheme, _, key = header(scope, b"authorization").partition(b" ")
        digest = hashlib.sha256(key.strip()).digest()
        if not sum(hmac.compare_digest(digest, known) for known in self._digests) or scheme.lower() != b"bearer":
            message = "missing or wrong; send the header Authorization: Bearer followed by a key of this service"
            raise Refusal("Authorization", message, "unauthorized", {"www-authenticate": "Bearer"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        start = time.perf_counter()
        path = scope["path"]
        status = 0  # until the response starts
        given = header(scope, b"x-request-id")
        request_id = given if given and _REQUEST_ID.fullmatch(given) else os.urandom(8).hex().encode()

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", request_id)]
                if scope["method"] in ("GET", "HEAD"):
                    message["headers"].append(_ASK_BEFORE_REUSE)
            await send(message)

        try:
            if self._digests and path.startswith("/v1"):
                self._check_key(scope)
            await self.app(scope, receive, send_with_id)
        except CallerGone:
            status = _CALLER_GONE
        except Refusal as refusal:
            self.metrics.refusals.labels(refusal.kind).inc()
            await refuse(send_with_id, refusal)
        except Exception:
            logger.exception("request %s failed", request_id.decode())
            if not status:
                message = f"a fault in the service; report it with the request id {request_id.decode()}"
                await refuse(send_with_id, Refusal("body", message, "internal"))
        finally:
            seconds = time.perf_counter() - start
            self.metrics.answered(path if path in self.routes else "other", status, seconds)
            log_request(
                {
                    "request_id": request_id.decode(),
                    "method": scope["method"],
                    "path": path[:200],
                    "status": status,
                    "ms": round(1e3 * seconds, 2),
                }
            )
