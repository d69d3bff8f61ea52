"""The application: its routes, and what one process holds for them."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import orjson
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route
from starlette.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send
from threadpoolctl import threadpool_limits

from api_schemas.status import LimitValues
from service import logs, openapi
from service.cache.keys import code_version
from service.cache.tiers import PATIENCE_SECONDS, Cache
from service.http.endpoint import Endpoint
from service.http.front import Front
from service.http.lanes import Lanes
from service.http.transport import respond
from service.metrics import Metrics
from service.operations import OPERATIONS
from service.problems import Refusal
from service.settings import Settings

_EXPLORER = Path(__file__).parent / "explorer"
_PAGE_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'"


class _Constant:
    """An ASGI application that always sends the same JSON."""

    def __init__(self, result: dict[str, Any]) -> None:
        self.body = orjson.dumps({**result, "warnings": []})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await respond(send, [self.body], "application/json", {})


async def _no_route(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException) and error.status_code == 405:
        allowed = (error.headers or {}).get("Allow", "GET")
        raise Refusal("method", f"this route does not take it; send {allowed}", "wrong-method", {"allow": allowed})
    raise Refusal("path", "there is no such route; /docs lists them", "not-found")


def create_app(settings: Settings) -> FastAPI:
    metrics = Metrics()
    cache, lanes = Cache(settings, metrics), Lanes(settings, metrics)
    code_version()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        lanes.close()
        if cache.shared is not None:
            cache.shared.close()

    async def ready(_: Request) -> Response:
        state = "not_configured"
        if cache.shared is not None:
            state = "reachable" if await asyncio.to_thread(cache.shared.ping, PATIENCE_SECONDS) else "unreachable"
        return Response(orjson.dumps({"status": "ok", "redis": state, "warnings": []}), media_type="application/json")

    def report(_: Request) -> Response:
        return Response(metrics.render(), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    async def explorer(_: Request) -> Response:
        return FileResponse(_EXPLORER / "index.html", headers={"content-security-policy": _PAGE_POLICY})

    routes = [
        Route("/healthz", _Constant({"status": "ok"}), methods=["GET"]),
        *(Route(each.path, Endpoint(each, settings, lanes, cache), methods=["POST"]) for each in OPERATIONS),
        Route("/v1/limits", _Constant(settings.model_dump(include=set(LimitValues.model_fields))), methods=["GET"]),
        Route("/readyz", ready),
        Route("/metrics", report),
        Route("/", explorer),
    ]
    app = FastAPIOffline(title="mimocorr", redoc_url=None, lifespan=lifespan, redirect_slashes=False)
    app.openapi = openapi.document  # type: ignore[method-assign]
    app.router.routes[:0] = routes
    app.mount("/explorer", StaticFiles(directory=_EXPLORER))
    app.add_exception_handler(HTTPException, _no_route)
    app.add_middleware(Front, keys=settings.keys(), routes=[route.path for route in routes], metrics=metrics)
    return app


def calm_collector() -> None:
    """A large request is many small objects and no garbage, and a full collection stops every thread."""
    gc.set_threshold(20_000)
    gc.freeze()


def create_worker() -> FastAPI:
    """The application of one worker process, with the settings that belong to the whole process."""
    settings = Settings()
    logs.configure(settings.log_level)
    threadpool_limits(settings.blas_threads)
    sys.setswitchinterval(0.001)  # how long the event loop may wait for the interpreter each time it needs it
    app = create_app(settings)
    calm_collector()
    return app
