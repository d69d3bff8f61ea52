"""`JobRoute` is the class of every POST route. It reads and parses a request, admits it, looks in the cache, runs the
job, and encodes and sends the answer.

An endpoint is a plain function of its validated request and a `RequestContext`. It returns a `Job`, which is run once
it has been admitted. FastAPI reads the same signature for the OpenAPI document.
"""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np
import orjson
from fastapi import Depends, Request, Response
from fastapi.routing import APIRoute
from starlette.types import Receive, Scope, Send

from api_schemas.base import Block
from core.lazy import lazy
from service.admission.jobs import Context, Job
from service.admission.lanes import INLINE_SECONDS, Lanes
from service.admission.shortcuts import tolerance_shortcuts
from service.cache.keys import result_key
from service.cache.tiers import Cache, CacheView
from service.http.encoding import Body
from service.http.parsing import parse_json, validate
from service.http.problems import Refusal, refusing
from service.http.transport import header, read_body, respond
from service.http.uploads import Upload
from service.settings import Settings

_PARSED_GROWTH = 6
"""A parsed and validated body takes about this many times its own size in memory."""

_WORTH_CACHING_SECONDS = 0.05
"""A result that is computed more quickly than this is not worth the cost of caching it."""
_MAX_CACHED_BYTES = 8 * 2**20
"""A larger request or answer is not cached, since it would push many others out."""

Headers = dict[str, str]


class Resources(NamedTuple):
    """The objects that all requests of one process share."""

    settings: Settings
    lanes: Lanes
    cache: Cache


def _new_context(request: Request) -> Context:
    return Context(request.app.state.resources.settings)


RequestContext = Annotated[Context, Depends(_new_context)]
UploadedFile = Annotated[Upload, Depends(lambda: None)]
"""The body of a route that reads a file. `JobRoute` fills it in."""


class FileAnswer(Response):
    media_type = "application/octet-stream"


AS_FILE: dict[str, Any] = {"response_class": FileAnswer, "response_model": None}
"""These are the options of a route whose answer is a file."""


class JobRoute(APIRoute):
    @lazy
    def request_model(self) -> type[Block]:
        """The model of the JSON body, or of the query if the route reads a file."""
        model: type[Block] = next(iter(get_type_hints(self.endpoint).values()))
        return model

    @lazy
    def reads_file(self) -> bool:
        return Upload in get_type_hints(self.endpoint).values()

    @lazy
    def file_name(self) -> str:
        """The name under which the answer is saved, or an empty string if the answer is JSON."""
        path = PurePosixPath(self.path)
        return f"{path.parent.name}.{path.name}" if self.response_class is FileAnswer else ""

    def plan(self, upload: Upload, context: Context) -> tuple[Block | None, Job]:
        """Validate a request, and return it with its job. Raises Refusal if it is invalid or past a limit.

        The request is None if the route reads a file, since the query alone does not determine the answer.
        """

        def seconds_of(other: Block) -> float:
            other_job: Job = self.endpoint(other, Context(context.limits))
            return other_job.forecast.seconds

        with refusing("body"):
            if self.reads_file:
                job: Job = self.endpoint(validate(self.request_model, upload.options, context.limits), upload, context)
                job.check(context)
                return None, job
            if upload.query:
                raise Refusal("query", "this route takes no query parameters; send every field in the JSON body")
            request = parse_json(self.request_model, upload.body, context.limits)
            job = self.endpoint(request, context)
            job.check(context, tolerance_shortcuts(request, job.forecast.seconds, seconds_of))
        return request, job

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        async def handler(request: Request) -> Response:
            return _Exchange(self, request.app.state.resources)

        return handler


@dataclass
class _Exchange(Response):
    """The handling of one request. It is a response that does the work, so that its bytes stay reserved until the last
    one is sent."""

    route: JobRoute
    resources: Resources
    reserved_bytes: float = 0.0

    def _reserve(self, more: float) -> None:
        self.reserved_bytes = self.resources.lanes.reserve(self.reserved_bytes, round(more))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        settings, lanes, _ = self.resources
        try:
            body = await read_body(scope, receive, settings, lambda size: self._reserve(_PARSED_GROWTH * size))
            upload = Upload(body, header(scope, b"content-type"), scope["query_string"])
            job, context, key = await lanes.plan(lambda: self._plan(upload), len(body), receive)
            self._reserve(job.forecast.response)
            headers, answer = await self._answer(job, context, key, receive)
            media_type = "application/json"
            if self.route.file_name:
                headers["content-disposition"] = f'attachment; filename="{self.route.file_name}"'
                media_type = FileAnswer.media_type
            await respond(send, answer, media_type, headers, 200, settings.stall_seconds)
        finally:
            lanes.release(self.reserved_bytes)

    def _plan(self, upload: Upload) -> tuple[Job, Context, str | None]:
        """Return the job, the context that it was planned with, and its key if its result is worth caching."""
        context = Context(self.resources.settings)
        request, job = self.route.plan(upload, context)
        is_slow = job.forecast_with_checks(context).seconds >= _WORTH_CACHING_SECONDS
        if request is not None and is_slow and max(len(upload.body), job.forecast.response) <= _MAX_CACHED_BYTES:
            return job, context, result_key(self.route.path, request, self.resources.settings)
        return job, context, None

    async def _answer(self, job: Job, context: Context, key: str | None, receive: Receive) -> tuple[Headers, Body]:
        """Return the headers of the warnings, and the body. The cache holds the two with a newline between them."""
        lanes = self.resources.lanes
        cost = job.forecast_with_checks(context)
        view = CacheView(self.resources.cache, with_redis=cost.seconds >= INLINE_SECONDS)
        if (
            key is not None
            and (entry := await lanes.small.run(lambda: view.get("result", key), 0, receive)) is not None
        ):
            headers, _, cached = entry.tobytes().partition(b"\n")
            return orjson.loads(headers), [cached]

        def work() -> tuple[Headers, Body]:
            body = job.answer(view, context)
            headers = context.warnings.headers(with_messages=bool(self.route.file_name))
            if key is not None:
                view.put("result", key, np.frombuffer(b"".join([orjson.dumps(headers), b"\n", *body]), np.uint8))
            return headers, body

        return await lanes.run(work, cost, receive)
