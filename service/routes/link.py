"""These routes return the mean and covariance of a link, and its mutual information."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter

from api_schemas import rates as wire
from api_schemas.links import LinkRequest, LinkResult
from core.link.forecast import information_work, statistics_work
from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.tables import TableCache
from core.wideband.forecast import lag_work
from core.work import Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body, Streamed
from service.http.files import FileFormat, ResultFile
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.information import information_study_of, points_json
from service.translate.links import link_json, link_of, link_output_work
from service.translate.simulations import achieved_json, field_and_hint
from service.translate.wideband import lagged_link_of

router = APIRouter(prefix="/v1", route_class=JobRoute)

_LINK = examples.of_json(examples.LINK)
_TERMS = "ask /v1/link to include only terms, or send smaller arrays or fewer clusters"


def _statistics_of(request: LinkRequest, context: Context) -> tuple[Link, Work, Callable[[TableCache], LinkStatistics]]:
    """Return the link, the work of its statistics at the request's lag, and the function that computes them."""
    if request.lag is None:
        link = link_of(request, context)
        return link, statistics_work(link), link.statistics
    lagged = lagged_link_of(request, request.lag, context)
    if lagged.moves:
        context.shortcuts.append("send a shorter lag.time_us, or an MS with fewer ports")
    return lagged.link.narrowband, lag_work(lagged), lagged.statistics


@router.post("/link", operation_id="link", response_model=LinkResult, openapi_extra=_LINK)
def link_statistics(request: LinkRequest, context: RequestContext) -> Job:
    """Return the mean and the covariance of a link's channel matrix."""
    link, work, compute_statistics = _statistics_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        statistics = compute_statistics(tables)
        context.add_warnings(statistics.warnings)
        return link_json(statistics, request.include)

    return Job(work + link_output_work(link, request.include, None), run, "include", _TERMS)


def _link_file(request: LinkRequest, context: Context, file_format: FileFormat) -> Job:
    link, work, compute_statistics = _statistics_of(request, context)
    file = ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> Body:
        statistics = compute_statistics(tables)
        context.add_warnings(statistics.warnings)
        file.add_matrix("H_mean", statistics.mean)
        file.add_matrix("R", statistics.covariance())
        return file.body()

    work += link_output_work(link, ["covariance"], file)
    return Job(work, run, "bs_array" if request.link else "bs", _TERMS)


@router.post("/link/npz", operation_id="linkNpz", openapi_extra=_LINK, **AS_FILE)
def link_npz(request: LinkRequest, context: RequestContext) -> Job:
    """Return a link's mean H_mean and covariance R as a .npz file."""
    return _link_file(request, context, "npz")


@router.post("/link/mat", operation_id="linkMat", openapi_extra=_LINK, **AS_FILE)
def link_mat(request: LinkRequest, context: RequestContext) -> Job:
    """Return a link's mean H_mean and covariance R as a .mat file."""
    return _link_file(request, context, "mat")


@router.post(
    "/mutual-information",
    operation_id="mutualInformation",
    response_model=wire.MutualInformationResult,
    openapi_extra=examples.of_json(examples.MUTUAL_INFORMATION),
)
def mutual_information(request: wire.MutualInformationRequest, context: RequestContext) -> Job:
    """Return the mean, the standard deviation and the outage rates of a link's mutual information."""
    study = information_study_of(request, context)

    def run(tables: TableCache) -> dict[str, Any]:
        curve = study.curve(tables)
        context.add_warnings(curve.warnings)
        points = Streamed(points_json(request.snr_db, study, curve))
        worst = achieved_json(max(curve.achieved) if curve.achieved else None)
        return {"bs_ports": study.link.bs_ports, "ms_ports": study.link.ms_ports, "points": points, **worst}

    work = information_work(study) + Work(json_numbers=2 * len(study.probabilities), json_objects=1).repeated(
        len(study.snrs)
    )
    hint = "split the SNRs over several requests, or send smaller arrays or fewer clusters"
    return Job(work, run, *field_and_hint(request, "snr_db", hint))
