"""The correlation of a link across subcarriers and symbols."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter

from api_schemas.time_frequency import TimeFrequencyRequest, TimeFrequencyResult
from core.numerics.arrays import Complexes
from core.tables import TableCache
from service.admission.jobs import Context, Job
from service.http.encoding import Body
from service.http.files import mat_matrices, npz_file
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.time_frequency import IN_FILES, grid_cost, grid_json, grid_matrices, grid_study_of

router = APIRouter(prefix="/v1", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.TIME_FREQUENCY)
_VARIABLES = {"frequency_matrix": "R_frequency", "time_matrix": "R_time", "bs": "R_BS", "ms": "R_MS"}


def _job(request: TimeFrequencyRequest, context: Context, write: Callable[[dict[str, Complexes]], Body] | None) -> Job:
    """Of a file, or without `write` of JSON."""
    study = grid_study_of(request, context)

    def run(tables: TableCache) -> dict[str, Any] | Body:
        found = study.correlation(tables)
        context.note(found.notices)
        if write is None:
            return grid_json(request, found)
        return write({_VARIABLES[name]: matrix for name, matrix in grid_matrices(found, IN_FILES).items()})

    work, field, cure = grid_cost(request, study, write is not None, context)
    return Job(work, run, field, cure)


@router.post(
    "/time-frequency", operation_id="timeFrequency", response_model=TimeFrequencyResult, openapi_extra=_EXAMPLE
)
def time_frequency(request: TimeFrequencyRequest, context: RequestContext) -> Job:
    """The correlation across subcarriers and symbols"""
    return _job(request, context, None)


@router.post("/time-frequency/npz", operation_id="timeFrequencyNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def time_frequency_npz(request: TimeFrequencyRequest, context: RequestContext) -> Job:
    """A .npz file of complex128: R_frequency, R_time, R_BS and R_MS"""
    return _job(request, context, npz_file)


@router.post("/time-frequency/mat", operation_id="timeFrequencyMat", openapi_extra=_EXAMPLE, **AS_FILE)
def time_frequency_mat(request: TimeFrequencyRequest, context: RequestContext) -> Job:
    """A .mat file of complex128: R_frequency, R_time, R_BS and R_MS"""
    return _job(request, context, mat_matrices)
