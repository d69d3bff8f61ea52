"""These routes return drops of the 3GPP scenarios, as JSON and as files."""

from typing import Any

import numpy as np
from fastapi import APIRouter

from api_schemas.scenario import ScenarioRequest, ScenarioResult
from core.antenna.array import AntennaArray
from core.studies.drop_matrices import DropMatrices
from core.studies.forecast import drop_matrices_work, drop_work
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body
from service.http.files import FileFormat, ResultFile
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.matrix_files import MatrixVariable, matrix_variable_work
from service.translate.scenarios import drop_json, drop_json_work, drop_study_of, file_study_of, handsets_of

router = APIRouter(prefix="/v1/scenario", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.SCENARIO)
_SPLIT = (
    "list fewer of the strongest, or split the users over several requests, for a drop with drop.first_user: "
    "a user's links stay the same"
)
_NOT_KRONECKER = (
    "both arrays have two polarisations, so channels drawn from the matrices or factors of the two ends have the wrong "
    "rank and rate; ask /v1/scenario/channels/npz or /v1/scenario/channels/mat for the channels themselves"
)


@router.post("", operation_id="scenario", response_model=ScenarioResult, openapi_extra=_EXAMPLE)
def scenario(request: ScenarioRequest, context: RequestContext) -> Job:
    """Return each user's strongest links in a drop of a 3GPP scenario."""
    study = drop_study_of(request, context)
    with_clusters = bool(request.include) and request.scenario.small_scale

    def run(tables: TableCache) -> dict[str, Any]:
        strongest = study.strongest_links(tables)
        context.add_warnings(strongest.warnings)
        return drop_json(request, study, strongest, with_clusters)

    return Job(
        drop_work(study) + drop_json_work(study, with_clusters), run, "drop.users" if request.drop else "users", _SPLIT
    )


def _has_two_polarizations(array: AntennaArray) -> bool:
    return array.slant_count == 2 or array.fields is not None


def _file(request: ScenarioRequest, context: Context, file_format: FileFormat) -> Job:
    study = file_study_of(request, context)
    bs_array = study.largest_bs_array
    handsets = None if request.ms_array is None else handsets_of(request, len(study.source.users), context)
    if handsets and any(map(_has_two_polarizations, study.bs_arrays)) and _has_two_polarizations(handsets.array):
        context.warn("kronecker_model", _NOT_KRONECKER)
    matrices = DropMatrices(study, handsets)
    file = ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> Body:
        strongest = study.strongest_links(tables)
        context.add_warnings(strongest.warnings)
        shape = strongest.sectors.shape
        bs = MatrixVariable(file, "_BS", shape, bs_array.ports, request.factor, "the fading part of R_BS")
        ms = handsets and MatrixVariable(file, "_MS", shape, handsets.array.ports, request.factor)
        los_components, losses_db = [], []
        for links in study.listed_links(strongest, matrices.links_at_once):
            stack, los = matrices.at_sector(links, with_los=request.factor is None, tables=tables)
            bs.extend(stack, context)
            if ms:
                ms.extend(matrices.at_user(links, tables), context)
            los_components.append(los)
            losses_db.append(links.draws.large_scale.loss_db)
        file.add_array("direct_BS", np.concatenate(los_components).reshape(*shape, -1))
        file.add_array("loss_db", np.concatenate(losses_db).reshape(shape))
        file.add_array("sector", strongest.sectors)
        return file.body()

    work = drop_work(study) + drop_matrices_work(matrices)
    work += Work(
        file_entries=study.link_count * (bs_array.ports + 1), peak_memory=6 * study.link_count * bs_array.ports
    )
    for array in matrices.arrays:
        work += matrix_variable_work(file, study.link_count, array.ports, request.factor)
    return Job(work, run, "drop.users" if request.drop else "users", _SPLIT)


@router.post("/npz", operation_id="scenarioNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_npz(request: ScenarioRequest, context: RequestContext) -> Job:
    """Return a .npz file: R_BS or F_BS (users, strongest, ports, ...), R_MS or F_MS, direct_BS, loss_db, sector."""
    return _file(request, context, "npz")


@router.post("/mat", operation_id="scenarioMat", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_mat(request: ScenarioRequest, context: RequestContext) -> Job:
    """Return a .mat file: R_BS or F_BS (ports, ..., strongest, users), R_MS or F_MS, direct_BS, loss_db, sector."""
    return _file(request, context, "mat")
