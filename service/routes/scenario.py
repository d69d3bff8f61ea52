"""Drops of the 3GPP scenarios, as JSON and as files."""

from typing import Any

from fastapi import APIRouter

from api_schemas.scenario import ScenarioRequest, ScenarioResult
from core.propagation.serving import tie_warnings
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body
from service.http.files import mat_arrays, npz_file
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.arrays import array_of
from service.translate.scenarios import drop_json, drop_json_work, drop_study_of

router = APIRouter(prefix="/v1/scenario", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.SCENARIO)
_SPLIT = "list fewer of the strongest, or split the users over several requests: a listed user's links stay the same"


@router.post("", operation_id="scenario", response_model=ScenarioResult, openapi_extra=_EXAMPLE)
def scenario(request: ScenarioRequest, context: RequestContext) -> Job:
    """Each user's strongest links in a 3GPP scenario"""
    study, with_clusters = drop_study_of(request, context), bool(request.include) and request.scenario.small_scale

    def run(tables: TableCache) -> dict[str, Any]:
        found = study.strongest_links(tables)
        context.note(study.propagation.warnings + tie_warnings([found.serving]))
        return drop_json(study, found, with_clusters)

    return Job(
        study.work() + drop_json_work(study, with_clusters), run, "drop.users" if request.drop else "users", _SPLIT
    )


def _file(request: ScenarioRequest, context: Context, form: str) -> Job:
    study = drop_study_of(request, context)
    ms_array = None if request.ms_array is None else array_of(request.ms_array, "ms_array", context)

    def run(tables: TableCache) -> Body:
        strongest = study.strongest_links(tables)
        context.note(study.propagation.warnings + tie_warnings([strongest.serving]))
        found = study.matrices(strongest, ms_array, tables)
        matrices = {"R_BS": found.bs} | ({} if ms_array is None else {"R_MS": found.ms})
        others = {"direct_BS": found.direct, "loss_db": found.loss_db, "sector": strongest.sectors}
        if form == "npz":
            return npz_file({**matrices, **others})
        return mat_arrays({name: each.transpose(2, 3, 1, 0) for name, each in matrices.items()} | others)

    work = study.work()
    for array in filter(None, (study.array, ms_array)):
        entries = study.count * array.ports * (array.ports + 2)
        work += study.matrices_work(array) + Work(file_entries=entries, peak_memory=6 * entries)
    return Job(work, run, "drop.users" if request.drop else "users", _SPLIT)


@router.post("/npz", operation_id="scenarioNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_npz(request: ScenarioRequest, context: RequestContext) -> Job:
    """A .npz file: R_BS of users by strongest by ports by ports, direct_BS, loss_db, sector, and perhaps R_MS"""
    return _file(request, context, "npz")


@router.post("/mat", operation_id="scenarioMat", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_mat(request: ScenarioRequest, context: RequestContext) -> Job:
    """A .mat file: R_BS of ports by ports by strongest by users, direct_BS, loss_db, sector, and perhaps R_MS"""
    return _file(request, context, "mat")
