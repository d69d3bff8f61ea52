"""These routes return correlation matrices, as JSON and as files."""

from typing import Any

from fastapi import APIRouter

from api_schemas.correlation import BatchRequest, BatchResult, CorrelationRequest, CorrelationResult
from core.tables import TableCache
from core.work import NO_WORK
from service.admission.jobs import Context, Job
from service.http.encoding import Body, Streamed
from service.http.files import FileFormat, ResultFile
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.correlations import batch_of, correlation_json_work, correlations_json, ends_of
from service.translate.matrix_files import MatrixVariable, matrix_variable_work

router = APIRouter(prefix="/v1/correlation", route_class=JobRoute)

_ENDS = examples.of_json(examples.CORRELATION)
_BATCH = examples.of_json(examples.BATCH)
_SMALLER = "ask for each end alone, include less, or send a smaller array or fewer clusters"
_FEWER = "split the spectra over several requests, include only first_column, or ask for a factor of low rank"


@router.post("", operation_id="correlation", response_model=CorrelationResult, openapi_extra=_ENDS)
def correlation(request: CorrelationRequest, context: RequestContext) -> Job:
    """Return the correlation matrices R_BS and R_MS at the two ends of a link."""
    ends = ends_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        results = {}
        for name, end in ends.items():
            (results[name],) = correlations_json([end.stack(tables)], end.array, f"R_{name.upper()}", request, context)
        return results

    work = sum((end.work() + correlation_json_work(end.ports, request) for end in ends.values()), NO_WORK)
    return Job(work, run, next(iter(ends)), _SMALLER)


@router.post("/batch", operation_id="batch", response_model=BatchResult, openapi_extra=_BATCH)
def batch(request: BatchRequest, context: RequestContext) -> Job:
    """Return the correlation matrices of one array under many spectra."""
    correlations = batch_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        results = correlations_json(correlations.stacks(tables), correlations.array, "R", request, context)
        return {"results": Streamed(results)}

    output = correlation_json_work(correlations.ports, request).repeated(len(correlations.spectra))
    return Job(correlations.work() + output, run, "vary" if request.vary else "spectra", _FEWER)


def _ends_file(request: CorrelationRequest, context: Context, file_format: FileFormat) -> Job:
    ends = ends_of(request, context)
    file = ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> Body:
        for name, end in ends.items():
            stack = end.stack(tables)
            context.add_warnings(stack.all_warnings)
            MatrixVariable(file, f"_{name.upper()}", (), end.ports, request.factor).extend(stack, context)
        return file.body()

    work = sum(
        (end.work() + matrix_variable_work(file, 1, end.ports, request.factor) for end in ends.values()), NO_WORK
    )
    return Job(work, run, next(iter(ends)), _SMALLER)


def _batch_file(request: BatchRequest, context: Context, file_format: FileFormat) -> Job:
    correlations = batch_of(request, context)
    count = len(correlations.spectra)
    file = ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> Body:
        variable = MatrixVariable(file, "", (count,), correlations.ports, request.factor)
        for stack in correlations.stacks(tables):
            context.add_warnings(stack.all_warnings)
            variable.extend(stack, context)
        return file.body()

    work = correlations.work() + matrix_variable_work(file, count, correlations.ports, request.factor)
    return Job(work, run, "vary" if request.vary else "spectra", _FEWER)


@router.post("/npz", operation_id="correlationNpz", openapi_extra=_ENDS, **AS_FILE)
def correlation_npz(request: CorrelationRequest, context: RequestContext) -> Job:
    """Return R_BS and R_MS, or their factors F_BS and F_MS, as a .npz file."""
    return _ends_file(request, context, "npz")


@router.post("/mat", operation_id="correlationMat", openapi_extra=_ENDS, **AS_FILE)
def correlation_mat(request: CorrelationRequest, context: RequestContext) -> Job:
    """Return R_BS and R_MS, or their factors F_BS and F_MS, as a .mat file."""
    return _ends_file(request, context, "mat")


@router.post("/batch/npy", operation_id="batchNpy", openapi_extra=_BATCH, **AS_FILE)
def batch_npy(request: BatchRequest, context: RequestContext) -> Job:
    """Return the matrices or the factors of a batch as a .npy file, of shape (spectra, ports, ports or rank)."""
    return _batch_file(request, context, "npy")


@router.post("/batch/mat", operation_id="batchMat", openapi_extra=_BATCH, **AS_FILE)
def batch_mat(request: BatchRequest, context: RequestContext) -> Job:
    """Return the matrices R or the factors F of a batch as a .mat file, of shape (ports, ports or rank, spectra)."""
    return _batch_file(request, context, "mat")
