"""These routes report on the service itself."""

import asyncio
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from api_schemas.status import Health, Limits, Readiness
from service.cache.tiers import PATIENCE_SECONDS

router = APIRouter()

_ALIVE = {"status": "ok", "warnings": []}


def _example(example: Any, media_type: str = "application/json") -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {media_type: {"example": example}}}}


def _json(result: dict[str, Any]) -> Response:
    return Response(orjson.dumps({**result, "warnings": []}), media_type="application/json")


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz", operation_id="health", response_model=Health, responses=_example(_ALIVE))
async def health() -> Response:
    """Report that the process is alive."""
    return _json(_ALIVE)


@router.head("/readyz", include_in_schema=False)
@router.get(
    "/readyz", operation_id="ready", response_model=Readiness, responses=_example({**_ALIVE, "redis": "reachable"})
)
async def ready(request: Request) -> Response:
    """Report that the service is ready, and whether Redis is reachable."""
    state = "not_configured"
    if (shared := request.app.state.resources.cache.shared) is not None:
        state = "reachable" if await asyncio.to_thread(shared.ping, PATIENCE_SECONDS) else "unreachable"
    return _json({"status": "ok", "redis": state})


@router.head("/v1/limits", include_in_schema=False)
@router.get(
    "/v1/limits", operation_id="limits", response_model=Limits, responses=_example(Limits(warnings=[]).model_dump())
)
async def limits(request: Request) -> Response:
    """Return the limits of one request on this deployment."""
    return _json(request.app.state.resources.settings.model_dump(include=set(Limits.model_fields)))


@router.head("/metrics", include_in_schema=False)
@router.get(
    "/metrics",
    operation_id="metrics",
    response_class=PlainTextResponse,
    responses=_example('mimocorr_requests_total{route="/healthz",status="200"} 1.0\n', "text/plain"),
)
def metrics(request: Request) -> Response:
    """Return the service's metrics in the text format of Prometheus."""
    return Response(request.app.state.resources.cache.metrics.render(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
