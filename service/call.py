"""This module answers one request without a server, by running the routes' own code."""

import io
from contextlib import closing
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from api_schemas.base import Block
from api_schemas.correlation import BatchRequest
from service.admission.jobs import Context
from service.admission.threads import Cores
from service.cache.tiers import Cache, CacheView
from service.http.encoding import Body
from service.http.metrics import Metrics
from service.http.numpy_format import npz_file
from service.http.problems import Refusal, past_limit
from service.http.uploads import Upload
from service.routes import OPERATIONS
from service.settings import Settings

_OTHER_NUMPY_FORMAT = {"npy": "npz", "npz": "npy"}
"""A route offers only one of these two formats. The command converts it to the other."""

_ALWAYS_SEVERAL_ARRAYS = ("coverage", "scenario", "scenario/channels", "time-frequency")
"""The files of these operations never fit into a .npy, which holds one array."""


class CallPlan(NamedTuple):
    """The operation to run, and the NumPy format to which its file is then converted, if any."""

    operation: str
    convert_to: str = ""


def plan_for(operation: str, suffix: str) -> CallPlan:
    """Return how to run an `operation` for an output file with this `suffix`, which is empty for standard output.

    Raises ValueError if there is no such operation, or if it cannot give that format.
    """
    operation = operation.strip("/").removeprefix("v1/")
    wanted = suffix.removeprefix(".").lower()
    is_file_route = operation in OPERATIONS and OPERATIONS[operation].file_name
    base = operation.rpartition("/")[0] if is_file_route else operation
    routes = {"json": base} | {extension: f"{base}/{extension}" for extension in ("mat", "npy", "npz")}
    plans = {extension: CallPlan(route) for extension, route in routes.items() if route in OPERATIONS}
    if not plans:
        raise ValueError(f"there is no such operation; choose from {', '.join(OPERATIONS)}")
    if not wanted and operation in OPERATIONS:
        return CallPlan(operation)
    plans |= {
        other: CallPlan(plans[extension].operation, other)
        for extension, other in _OTHER_NUMPY_FORMAT.items()
        if extension in plans and base not in _ALWAYS_SEVERAL_ARRAYS
    }
    if wanted not in plans:
        raise ValueError(f"the output of {base} must end in {' or '.join(f'.{extension}' for extension in plans)}")
    return plans[wanted]


def _converted(body: Body, plan: CallPlan, request: Block | None) -> Body:
    loaded = np.load(io.BytesIO(b"".join(body)))
    if plan.convert_to == "npz":
        if not isinstance(request, BatchRequest):
            return npz_file({"H": loaded})
        return npz_file({"R" if request.factor is None else "F": loaded})
    if len(loaded.files) > 1:
        raise Refusal(
            "--output", f"a .npy holds one array, but here are {' and '.join(loaded.files)}; use .npz or .mat"
        )
    np.save(file := io.BytesIO(), loaded[loaded.files[0]])
    return [file.getbuffer()]


def answer(plan: CallPlan, body: bytes, query: str, settings: Settings, context: Context) -> Body:
    """Return the answer to a request's `body` and `query`, within the same limits as the service.

    The warnings are added to `context`.
    """
    if len(body) > settings.max_body_bytes:
        raise past_limit("body", "is too long", "max_body_bytes", settings.max_body_bytes, "split it", "too-large")
    tables = CacheView(Cache(settings.model_copy(update={"redis_url": None}), Metrics()))
    with threadpool_limits(settings.blas_threads), closing(Cores(settings.threads)) as cores:
        request, job = OPERATIONS[plan.operation].plan(Upload(body, b"", query.encode()), context)
        with cores.running_job(cores.threads_for(job.forecast_with_checks(context), settings.max_memory_bytes)):
            result = job.answer(tables, context)
    return _converted(result, plan, request) if plan.convert_to else result
