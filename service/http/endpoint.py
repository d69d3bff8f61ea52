"""The path of one POST: read, plan, admit, look in the cache, run, send."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from starlette.types import Receive, Scope, Send

from service.cache.keys import result_key
from service.cache.tiers import Cache, CacheView
from service.http.lanes import INLINE_SECONDS, Lane, Lanes
from service.http.transport import header, read_body, respond
from service.jobs import Body, Context, Job
from service.operations import Operation, Upload
from service.settings import Settings

_INLINE_BODY_BYTES, _SMALL_BODY_BYTES = 4096, 2**18
_PARSED_GROWTH = 6
"""Bytes that a body takes, once parsed and validated, for each of its own."""

_WORTH_CACHING_SECONDS = 0.05
_MOST_CACHED_BYTES = 8 * 2**20

T = TypeVar("T")


class Endpoint:
    """The ASGI application of one operation."""

    def __init__(self, operation: Operation, settings: Settings, lanes: Lanes, cache: Cache) -> None:
        self.operation, self.settings, self.lanes, self.cache = operation, settings, lanes, cache

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        held = 0.0

        def hold(more: float) -> None:
            nonlocal held
            held = self.lanes.hold(held, round(more))

        try:
            body = await read_body(scope, receive, self.settings, lambda size: hold(_PARSED_GROWTH * size))
            upload = Upload(body, header(scope, b"content-type"), scope["query_string"])
            context = Context(self.settings)
            lane = self.lanes.small if len(body) <= _SMALL_BODY_BYTES else self.lanes.reading
            job, key = await self._run(
                lambda: self._plan(upload, context), len(body) <= _INLINE_BODY_BYTES, lane, receive
            )
            hold(job.cost.response)
            codes, answer = await self._answer(job, key, context, receive)
            headers = {"mimocorr-warnings": codes} if codes else {}
            if self.operation.file_name:
                headers["content-disposition"] = f'attachment; filename="{self.operation.file_name}"'
            await respond(send, answer, self.operation.media_type, headers, 200, self.settings.stall_seconds)
        finally:
            self.lanes.release(held)

    async def _run(self, work: Callable[[], T], tiny: bool, lane: Lane, receive: Receive, seconds: float = 0.0) -> T:
        return work() if tiny and self.lanes.idle else await lane.run(work, seconds, receive)

    def _plan(self, upload: Upload, context: Context) -> tuple[Job, str | None]:
        """The admissible job, and its key if its result is worth caching."""
        request, job = self.operation.prepare(upload, context)
        job.check(self.settings)
        worth_it = job.cost.seconds >= _WORTH_CACHING_SECONDS
        if request is not None and worth_it and max(len(upload.body), job.cost.response) <= _MOST_CACHED_BYTES:
            return job, result_key(self.operation.path, request)
        return job, None

    async def _answer(self, job: Job, key: str | None, context: Context, receive: Receive) -> tuple[str, Body]:
        """The codes of the warnings, and the body. A cached result is those two with a line end between."""
        tiny = job.cost.seconds < INLINE_SECONDS
        view = CacheView(self.cache, with_redis=not tiny)
        if (
            key is not None
            and (found := await self.lanes.small.run(lambda: view.get("result", key), 0, receive)) is not None
        ):
            cached_codes, _, cached = found.tobytes().partition(b"\n")
            return cached_codes.decode(), [cached]

        def work() -> tuple[str, Body]:
            with np.errstate(all="ignore"):  # underflow is expected, and the encoder refuses what is not finite
                body = job.run(view)
            codes = ",".join(dict.fromkeys(warning["code"] for warning in context.warnings))
            if key is not None:
                view.put("result", key, np.frombuffer(b"".join([codes.encode(), b"\n", *body]), np.uint8))
            return codes, body

        return await self._run(work, tiny, self.lanes.lane_for(job.cost), receive, job.cost.seconds)
