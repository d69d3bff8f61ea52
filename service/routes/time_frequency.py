"""These routes return the correlation of a link across subcarriers and symbols."""

from typing import Any

import numpy as np
from fastapi import APIRouter

from api_schemas.time_frequency import TimeFrequencyRequest, TimeFrequencyResult
from core.tables import TableCache
from service.admission.jobs import Context, Job
from service.http.encoding import Body
from service.http.files import FileFormat, ResultFile
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.time_frequency import IN_FILES, grid_cost, grid_json, grid_matrices, grid_study_of

router = APIRouter(prefix="/v1", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.TIME_FREQUENCY)
_VARIABLES = {"frequency_matrix": "R_frequency", "time_matrix": "R_time", "bs": "R_BS", "ms": "R_MS"}


def _job(request: TimeFrequencyRequest, context: Context, file_format: FileFormat | None) -> Job:
    """Return the job that writes a file, or that answers in JSON if the `file_format` is None."""
    study = grid_study_of(request, context)
    file = None if file_format is None else ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> dict[str, Any] | Body:
        correlation = study.correlation(tables)
        context.add_warnings(correlation.warnings)
        if file is None:
            return grid_json(request, correlation)
        for name, matrix in grid_matrices(correlation, IN_FILES).items():
            file.add_matrix(_VARIABLES[name], matrix)
        file.add_array("mean_power", np.array(correlation.mean_power))
        return file.body()

    work, field, hint = grid_cost(request, study, file, context)
    return Job(work, run, field, hint)


@router.post(
    "/time-frequency", operation_id="timeFrequency", response_model=TimeFrequencyResult, openapi_extra=_EXAMPLE
)
def time_frequency(request: TimeFrequencyRequest, context: RequestContext) -> Job:
    """Return the correlation of a link across subcarriers and symbols."""
    return _job(request, context, None)


@router.post("/time-frequency/npz", operation_id="timeFrequencyNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def time_frequency_npz(request: TimeFrequencyRequest, context: RequestContext) -> Job:
    """Return a .npz file of R_frequency, R_time, R_BS and R_MS, and the mean_power that divides each."""
    return _job(request, context, "npz")


@router.post("/time-frequency/mat", operation_id="timeFrequencyMat", openapi_extra=_EXAMPLE, **AS_FILE)
def time_frequency_mat(request: TimeFrequencyRequest, context: RequestContext) -> Job:
    """Return a .mat file of R_frequency, R_time, R_BS and R_MS, and the mean_power that divides each."""
    return _job(request, context, "mat")
