"""One request answered with no server, by the routes' own code."""

import io
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from service.admission.jobs import Context
from service.cache.tiers import Cache, CacheView
from service.http.encoding import Body
from service.http.files import npz_file
from service.http.metrics import Metrics
from service.http.problems import Refusal, past_limit
from service.http.uploads import Upload
from service.routes import OPERATIONS
from service.settings import Settings

_NUMPY_TWINS = {"npy": "npz", "npz": "npy"}


class Plan(NamedTuple):
    """The operation that is run, and the NumPy form into which its file is then turned, if any."""

    operation: str
    turned_into: str = ""


def plan_for(operation: str, suffix: str) -> Plan:
    """`suffix` is that of the output, or empty. Raises ValueError if the two do not go together."""
    operation, form = operation.strip("/").removeprefix("v1/"), suffix.removeprefix(".").lower()
    if operation not in OPERATIONS:
        raise ValueError(f"there is no such operation; choose from {', '.join(OPERATIONS)}")
    if not form:
        return Plan(operation)
    base = operation.rpartition("/")[0] if OPERATIONS[operation].file_name else operation
    plans = {"json": Plan(base)} | {
        each: Plan(f"{base}/{each}") for each in ("mat", "npy", "npz") if f"{base}/{each}" in OPERATIONS
    }
    plans |= {twin: Plan(plans[each].operation, twin) for each, twin in _NUMPY_TWINS.items() if each in plans}
    if form not in plans:
        raise ValueError(f"the output of {base} must end in {' or '.join(f'.{each}' for each in plans)}")
    return plans[form]


def _turned(body: Body, plan: Plan) -> Body:
    loaded = np.load(io.BytesIO(b"".join(body)))
    if plan.turned_into == "npz":
        return npz_file({"H" if plan.operation.startswith("channels") else "R": loaded})
    if len(loaded.files) > 1:
        raise Refusal(
            "--output", f"a .npy holds one array, but here are {' and '.join(loaded.files)}; use .npz or .mat"
        )
    np.save(file := io.BytesIO(), loaded[loaded.files[0]])
    return [file.getbuffer()]


def answer(plan: Plan, body: bytes, query: str, settings: Settings, context: Context) -> Body:
    """Within the same limits as the service. The warnings are left in `context`."""
    if len(body) > settings.max_body_bytes:
        raise past_limit("body", "is too long", "max_body_bytes", settings.max_body_bytes, "split it", "too-large")
    tables = CacheView(Cache(settings.model_copy(update={"redis_url": None}), Metrics()))
    with threadpool_limits(settings.blas_threads):
        found = OPERATIONS[plan.operation].plan(Upload(body, b"", query.encode()), context)[1].answer(tables, context)
    return _turned(found, plan) if plan.turned_into else found
