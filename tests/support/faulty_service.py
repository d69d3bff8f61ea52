"""The service with two more routes: one raises the exception that the request names, and one plans for ever."""

import asyncio
import concurrent.futures

from fastapi import APIRouter

from api_schemas.base import Block
from core.chunks import checkpoint
from core.work import Work
from service import cli, routes
from service.admission.jobs import Job
from service.routes.route import JobRoute, RequestContext

FAULTS = [
    StopIteration,
    StopAsyncIteration,
    GeneratorExit,
    SystemExit,
    KeyboardInterrupt,
    asyncio.CancelledError,
    concurrent.futures.CancelledError,
    concurrent.futures.InvalidStateError,
    TimeoutError,
    MemoryError,
    RecursionError,
    ConnectionResetError,
    ValueError,
    BaseException,
]

router = APIRouter(route_class=JobRoute)


class FaultRequest(Block):
    fault: int
    steps: float = 0
    """Of the forecast, which chooses the lane."""
    while_planning: bool = False


@router.post("/v1/fault", response_model=None)
def fault(request: FaultRequest, context: RequestContext) -> Job:
    def run(_):
        raise FAULTS[request.fault]

    return run(None) if request.while_planning else Job(Work(steps=request.steps), run, "fault", "none")


class EmptyRequest(Block):
    pass


@router.post("/v1/endless-plan", response_model=None)
def endless_plan(request: EmptyRequest, context: RequestContext) -> Job:
    while True:
        checkpoint()


if __name__ == "__main__":
    routes.ROUTES.extend(router.routes)
    cli.app()
