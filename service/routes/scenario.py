"""These routes return drops of the 3GPP scenarios, as JSON and as files."""

from typing import Any

from fastapi import APIRouter

from api_schemas.scenario import ScenarioRequest, ScenarioResult
from core.studies.forecast import drop_matrices_work, drop_work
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
    """Return each user's strongest links in a drop of a 3GPP scenario."""
    study = drop_study_of(request, context)
    with_clusters = bool(request.include) and request.scenario.small_scale

    def run(tables: TableCache) -> dict[str, Any]:
        strongest = study.strongest_links(tables)
        context.add_warnings(strongest.warnings)
        return drop_json(study, strongest, with_clusters)

    return Job(
        drop_work(study) + drop_json_work(study, with_clusters), run, "drop.users" if request.drop else "users", _SPLIT
    )


def _file(request: ScenarioRequest, context: Context, file_format: str) -> Job:
    study = drop_study_of(request, context)
    ms_array = None if request.ms_array is None else array_of(request.ms_array, "ms_array", context)

    def run(tables: TableCache) -> Body:
        strongest = study.strongest_links(tables)
        context.add_warnings(strongest.warnings)
        links = study.matrices(strongest, ms_array, tables)
        matrices = {"R_BS": links.bs} | ({} if ms_array is None else {"R_MS": links.ms})
        others = {"direct_BS": links.bs_los, "loss_db": links.loss_db, "sector": strongest.sectors}
        if file_format == "npz":
            return npz_file({**matrices, **others})
        return mat_arrays({name: stack.transpose(2, 3, 1, 0) for name, stack in matrices.items()} | others)

    work = drop_work(study)
    for array in filter(None, (study.source.sectors.listed[0].array, ms_array)):
        entries = study.link_count * array.ports * (array.ports + 2)
        work += drop_matrices_work(study, array) + Work(file_entries=entries, peak_memory=6 * entries)
    return Job(work, run, "drop.users" if request.drop else "users", _SPLIT)


@router.post("/npz", operation_id="scenarioNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_npz(request: ScenarioRequest, context: RequestContext) -> Job:
    """Return a .npz file: R_BS (users, strongest, ports, ports), direct_BS, loss_db, sector and any R_MS."""
    return _file(request, context, "npz")


@router.post("/mat", operation_id="scenarioMat", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_mat(request: ScenarioRequest, context: RequestContext) -> Job:
    """Return a .mat file: R_BS (ports, ports, strongest, users), direct_BS, loss_db, sector and any R_MS."""
    return _file(request, context, "mat")
