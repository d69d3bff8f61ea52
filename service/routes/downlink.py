"""These routes return the rates of users that one base station serves at once."""

from typing import Any

from fastapi import APIRouter

from api_schemas.cell import CellRequest, CellResult
from api_schemas.rates import RzfRequest, RzfResult
from core.studies.forecast import rates_work, sweep_work
from core.studies.rates import rate_warnings
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Job
from service.routes import examples
from service.routes.route import JobRoute, RequestContext
from service.translate.given_links import rzf_json, rzf_study_of
from service.translate.simulations import field_and_hint
from service.translate.tilt_sweeps import cell_json, cell_study_of

router = APIRouter(prefix="/v1", route_class=JobRoute)


@router.post(
    "/rzf-sinr", operation_id="rzfSinr", response_model=RzfResult, openapi_extra=examples.of_json(examples.RZF)
)
def rzf_sinr(request: RzfRequest, context: RequestContext) -> Job:
    """Return each user's SINR and rate under regularised zero forcing."""
    study = rzf_study_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        _, rates = study.run(tables)
        context.add_warnings(rate_warnings([rates]))
        return rzf_json(rates)

    work = rates_work(study) + Work(json_objects=len(request.users))
    hint = "split the users into groups that are served together, or send fewer ports"
    return Job(work, run, *field_and_hint(request, "users", hint))


@router.post("/cell", operation_id="cell", response_model=CellResult, openapi_extra=examples.of_json(examples.CELL))
def cell(request: CellRequest, context: RequestContext) -> Job:
    """Return the users' rates in one cell at each downtilt."""
    study = cell_study_of(request, context)
    users = len(study.source.users)
    tilts = len(study.tilts.downtilts_deg)

    def run(tables: TableCache) -> dict[str, Any]:
        rates = study.run(tables)
        context.add_warnings(rates.warnings)
        return cell_json(study, rates)

    work = sweep_work(study) + Work(json_numbers=users * tilts, json_objects=users + tilts)
    hint = "split the downtilts over several requests, or send fewer users or realizations"
    return Job(work, run, "downtilts_deg" if tilts > 1 else "drop" if request.drop else "users", hint)
