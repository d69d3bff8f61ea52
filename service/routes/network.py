"""These routes return the rates of users in a network of many sectors."""

from typing import Any

from fastapi import APIRouter

from api_schemas.multicell import MulticellRequest, MulticellResult
from api_schemas.network import NetworkRequest, NetworkResult
from core.studies.forecast import rates_work, sweep_work
from core.studies.rates import rate_warnings
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import SPLIT_REALIZATIONS, Job
from service.routes import examples
from service.routes.route import JobRoute, RequestContext
from service.translate.given_links import multicell_json, multicell_study_of
from service.translate.simulations import field_and_hint
from service.translate.tilt_sweeps import network_json, network_study_of

router = APIRouter(prefix="/v1", route_class=JobRoute)

_MULTICELL = examples.of_json(examples.MULTICELL)
_NETWORK = examples.of_json(examples.NETWORK)
_SPLIT_TILTS = "split the downtilts over several requests, with the same seeds"
_SMALLER = "send fewer sectors or users, and pool drops with different seeds"


@router.post("/multicell-sinr", operation_id="multicellSinr", response_model=MulticellResult, openapi_extra=_MULTICELL)
def multicell_sinr(request: MulticellRequest, context: RequestContext) -> Job:
    """Return each user's SINR and rate in a network whose links are given."""
    study = multicell_study_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        _, rates = study.run(tables)
        context.add_warnings(rate_warnings([rates]))
        return multicell_json(rates)

    work = rates_work(study) + Work(json_objects=4 * len(request.users))
    return Job(
        work, run, *field_and_hint(request, "users", "leave out the weakest links, or send fewer users or ports")
    )


@router.post("/network", operation_id="network", response_model=NetworkResult, openapi_extra=_NETWORK)
def network(request: NetworkRequest, context: RequestContext) -> Job:
    """Return the users' rates in a network of many sectors at each downtilt."""
    study = network_study_of(request, context)
    users = len(study.source.users)
    tilts = len(study.tilts.downtilts_deg)

    def run(tables: TableCache) -> dict[str, Any]:
        sweep = study.run(tables)
        context.add_warnings(sweep.warnings)
        return network_json(request, study, sweep)

    work = sweep_work(study) + Work(
        json_numbers=6 * users * tilts, json_objects=users + len(study.source.sectors) + 2 * tilts
    )
    if tilts > 1:
        return Job(work, run, "downtilts_deg", _SPLIT_TILTS)
    if request.monte_carlo is not None:
        return Job(work, run, "monte_carlo.realizations", f"{SPLIT_REALIZATIONS}, or {_SMALLER}")
    return Job(work, run, "drop.users" if request.drop else "users", _SMALLER)
