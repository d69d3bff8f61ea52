"""These routes return the coverage map of a network, and the best downtilt of each of its sectors."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter

from api_schemas.coverage import CoverageRequest, CoverageResult
from core.studies.coverage import Coverage, CoverageStudy
from core.studies.forecast import coverage_work
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body
from service.http.files import FileFormat, ResultFile
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.coverage import coverage_json, coverage_lists, coverage_study_of

router = APIRouter(prefix="/v1/coverage", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.COVERAGE)

Encoder = Callable[[CoverageRequest, CoverageStudy, Coverage], dict[str, Any] | Body]


def _field_and_hint(request: CoverageRequest) -> tuple[str, str]:
    """Return the field that a refusal of too much work names, and the ways to reduce that work."""
    remedies = {
        "send a longer step or a smaller margin": request.grid is not None,
        "send fewer points": request.grid is None,
        "send fewer optimize.downtilts_deg": request.optimize is not None,
        "send scenario.small_scale false, which is far quicker": request.scenario and request.scenario.small_scale,
    }
    field = "grid.step_m" if request.grid else "drop.users" if request.drop else "users"
    return field, "; or ".join(remedy for remedy, applies in remedies.items() if applies)


def _job(request: CoverageRequest, context: Context, encode: Encoder) -> Job:
    study = coverage_study_of(request, context)

    def run(tables: TableCache) -> dict[str, Any] | Body:
        coverage = study.run(tables)
        context.add_warnings(coverage.warnings)
        return encode(request, study, coverage)

    answer = Work(json_numbers=5 * len(study.source.users), json_objects=len(study.source.sectors))
    return Job(coverage_work(study) + answer, run, *_field_and_hint(request))


def _file_job(request: CoverageRequest, context: Context, file_format: FileFormat) -> Job:
    def encode(request: CoverageRequest, study: CoverageStudy, coverage: Coverage) -> Body:
        file = ResultFile(file_format, "double", context.warn)
        for name, values in coverage_lists(request, study, coverage).items():
            file.add_array(name, values)
        return file.body()

    return _job(request, context, encode)


@router.post("", operation_id="coverage", response_model=CoverageResult, openapi_extra=_EXAMPLE)
def coverage(request: CoverageRequest, context: RequestContext) -> Job:
    """Return a network's coverage at many points, and optionally the best downtilt of each sector."""
    return _job(request, context, coverage_json)


@router.post("/npz", operation_id="coverageNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def coverage_npz(request: CoverageRequest, context: RequestContext) -> Job:
    """Return a .npz file: x_m, y_m, serving_sectors, coupling_gain_db and geometry_db, each of shape (points,)."""
    return _file_job(request, context, "npz")


@router.post("/mat", operation_id="coverageMat", openapi_extra=_EXAMPLE, **AS_FILE)
def coverage_mat(request: CoverageRequest, context: RequestContext) -> Job:
    """Return a .mat file: x_m, y_m, serving_sectors, coupling_gain_db and geometry_db, each a row of the points."""
    return _file_job(request, context, "mat")
