"""These routes return correlation matrices, as JSON and as files."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter

from api_schemas.correlation import BatchRequest, BatchResult, CorrelationRequest, CorrelationResult
from core.numerics.arrays import Complexes
from core.tables import TableCache
from core.work import NO_WORK, Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body, Streamed
from service.http.files import mat_arrays, npz_file, stack_file
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.correlations import batch_of, correlation_json_work, correlations_json, ends_of, matrices_of

router = APIRouter(prefix="/v1/correlation", route_class=JobRoute)

_ENDS = examples.of_json(examples.CORRELATION)
_BATCH = examples.of_json(examples.BATCH)
_SMALLER = "ask for each end alone, include less, or send a smaller array or fewer clusters"
_FEWER = "split the spectra over several requests, or include only first_column"


@router.post("", operation_id="correlation", response_model=CorrelationResult, openapi_extra=_ENDS)
def correlation(request: CorrelationRequest, context: RequestContext) -> Job:
    """Return the correlation matrices R_BS and R_MS at the two ends of a link."""
    ends = ends_of(request, context)
    include = set(request.include)

    def run(tables: TableCache) -> dict[str, Any]:
        return {
            name: next(correlations_json(end.stack(tables), end.array, include, context)) for name, end in ends.items()
        }

    work = sum((end.work() + correlation_json_work(end.ports, include) for end in ends.values()), NO_WORK)
    return Job(work, run, next(iter(ends)), _SMALLER)


@router.post("/batch", operation_id="batch", response_model=BatchResult, openapi_extra=_BATCH)
def batch(request: BatchRequest, context: RequestContext) -> Job:
    """Return the correlation matrices of one array under many spectra."""
    correlations = batch_of(request, context)
    include = set(request.include)

    def run(tables: TableCache) -> dict[str, Any]:
        results = (
            result
            for stack in correlations.stacks(tables)
            for result in correlations_json(stack, correlations.array, include, context)
        )
        return {"results": Streamed(results)}

    output = correlation_json_work(correlations.ports, include).repeated(len(correlations.spectra))
    return Job(correlations.work() + output, run, "vary" if request.vary else "spectra", _FEWER)


def _ends_file(request: CorrelationRequest, context: Context, write: Callable[[dict[str, Complexes]], Body]) -> Job:
    ends = ends_of(request, context)

    def run(tables: TableCache) -> Body:
        return write({f"R_{name.upper()}": next(matrices_of(end.stack(tables), context)) for name, end in ends.items()})

    work = sum(
        (end.work() + Work(file_entries=end.ports**2, peak_memory=2 * end.ports**2) for end in ends.values()), NO_WORK
    )
    return Job(work, run, next(iter(ends)), _SMALLER)


def _batch_file(request: BatchRequest, context: Context, file_format: str) -> Job:
    correlations = batch_of(request, context)
    count = len(correlations.spectra)
    ports = correlations.ports

    def run(tables: TableCache) -> Body:
        matrices = (matrix for stack in correlations.stacks(tables) for matrix in matrices_of(stack, context))
        return stack_file(file_format, "R", (count, ports, ports), matrices)

    return Job(
        correlations.work() + Work(file_entries=count * ports**2, peak_memory=2 * ports**2),
        run,
        "vary" if request.vary else "spectra",
        _FEWER,
    )


@router.post("/npz", operation_id="correlationNpz", openapi_extra=_ENDS, **AS_FILE)
def correlation_npz(request: CorrelationRequest, context: RequestContext) -> Job:
    """Return R_BS and R_MS as a .npz file of complex128."""
    return _ends_file(request, context, npz_file)


@router.post("/mat", operation_id="correlationMat", openapi_extra=_ENDS, **AS_FILE)
def correlation_mat(request: CorrelationRequest, context: RequestContext) -> Job:
    """Return R_BS and R_MS as a .mat file of complex128."""
    return _ends_file(request, context, mat_arrays)


@router.post("/batch/npy", operation_id="batchNpy", openapi_extra=_BATCH, **AS_FILE)
def batch_npy(request: BatchRequest, context: RequestContext) -> Job:
    """Return the matrices of a batch as a .npy file of complex128, of shape (spectra, ports, ports)."""
    return _batch_file(request, context, "npy")


@router.post("/batch/mat", operation_id="batchMat", openapi_extra=_BATCH, **AS_FILE)
def batch_mat(request: BatchRequest, context: RequestContext) -> Job:
    """Return the matrices of a batch as R in a .mat file of complex128, of shape (ports, ports, spectra)."""
    return _batch_file(request, context, "mat")
