"""This module builds the application from its routes and the resources that they share in one process."""

import gc
import mimetypes
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.staticfiles import StaticFiles
from threadpoolctl import threadpool_limits

from service import openapi
from service.admission.lanes import Lanes
from service.cache.keys import code_version
from service.cache.tiers import Cache
from service.http import logs
from service.http.metrics import Metrics
from service.http.middleware import RequestMiddleware
from service.http.problems import Refusal
from service.http.protocol import HttpProtocol
from service.routes import OPERATIONS, ROUTES
from service.routes.route import Resources
from service.settings import Settings

_EXPLORER = StaticFiles(directory=Path(__file__).parent / "explorer")
_PLOTLY = StaticFiles(packages=[("plotly", "package_data")], follow_symlink=True)
"""Unlike a plain file response, these two answer 304 to a browser whose copy is current. Plotly's file may be a
symbolic link."""
_PLOTLY_STYLES = (
    "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='",  # an empty style, which it fills by script
    "'sha256-AR/cKIZjWPcPmBUPDA6oti9XBiTbJvz0Cro2J1VzzS8='",  # the attribute that keeps a heat map sharp
    "'sha256-ji27qzEtxXZW+7dun6UwjHXJ18e6WAin1VvNtkzIE/o='",  # the sheet of its street maps, which it always adds
)
"""These are the digests of the only inline styles that Plotly writes, so the page needs no 'unsafe-inline'. If a new
Plotly changes one, the browser's console gives the new digest."""
_PAGE_POLICY = (
    f"default-src 'self'; style-src 'self' 'unsafe-hashes' {' '.join(_PLOTLY_STYLES)}; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'"
)
"""Plotly draws a heat map as a data: image, and exports a picture through a blob: image."""
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
"""Python asks the operating system for these types. Some Windows machines say text/plain, which browsers refuse."""


async def _explorer(request: Request) -> Response:
    response = await _EXPLORER.get_response("index.html", request.scope)
    response.headers["content-security-policy"] = _PAGE_POLICY
    return response


async def _plotly(request: Request) -> Response:
    return await _PLOTLY.get_response("plotly.min.js", request.scope)


async def _reference(request: Request) -> Response:
    """Return the API reference page. Unlike FastAPI's own, it has relative links that work behind a proxy's prefix."""
    return await _EXPLORER.get_response("reference.html", request.scope)


async def _no_route(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException) and error.status_code == 405:
        allowed = (error.headers or {}).get("Allow", "GET")
        raise Refusal("method", f"this route does not take it; send {allowed}", "wrong-method", {"allow": allowed})
    if f"{request.url.path.removeprefix('/v1/')}/npz" in OPERATIONS:
        raise Refusal("path", "this route gives only files; add /npz or /mat to the path", "not-found")
    raise Refusal("path", "there is no such route; /docs lists them", "not-found")


def create_app(settings: Settings) -> FastAPI:
    metrics = Metrics()
    cache = Cache(settings, metrics)
    lanes = Lanes(settings, metrics)
    code_version()  # reads the source now, so that no request waits for it

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        lanes.close()
        if cache.shared is not None:
            cache.shared.close()

    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    routes = [*ROUTES, Route("/", _explorer), Route("/explorer/plotly.min.js", _plotly), Route("/docs", _reference)]
    app = FastAPIOffline(
        title="mimocorr", routes=routes, docs_url=None, redoc_url=None, lifespan=lifespan, redirect_slashes=False
    )
    app.state.resources = Resources(settings, lanes, cache)
    app.openapi = openapi.document  # type: ignore[method-assign]
    app.mount("/explorer", _EXPLORER)
    app.add_exception_handler(HTTPException, _no_route)
    paths = [route.path for route in routes if isinstance(route, Route)]
    app.add_middleware(RequestMiddleware, keys=settings.keys(), routes=paths, metrics=metrics)
    return app


def tune_memory() -> None:
    """Tune the garbage collector and the allocator for large requests.

    A large request makes many small objects but no garbage, and a full collection stops every thread, so collections
    are made rare. One large block is allocated and freed, after which glibc reuses smaller blocks in place of asking
    the system for new pages each time.
    """
    bytes(30 * 2**20)
    gc.set_threshold(20_000)
    gc.freeze()


def create_worker() -> FastAPI:
    """Return the application of one worker, after applying the settings that belong to the whole process."""
    settings = Settings()
    logs.configure(settings.log_level)
    HttpProtocol.stall_seconds = settings.stall_seconds
    threadpool_limits(settings.blas_threads)
    sys.setswitchinterval(0.001)  # how long the event loop may wait for the interpreter each time it needs it
    app = create_app(settings)
    tune_memory()
    return app
