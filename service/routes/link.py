"""These routes return the mean and covariance of a link, its mutual information, and realizations of its channel."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter

from api_schemas import rates as wire
from api_schemas.links import LinkRequest, LinkResult
from core.link.forecast import channel_work, information_work, statistics_work
from core.link.model import Link
from core.link.statistics import LinkStatistics
from core.numerics.arrays import Complexes
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.wideband.forecast import lag_work
from core.work import Work
from service.admission.jobs import SPLIT_REALIZATIONS, Context, Job
from service.http.encoding import Body, Streamed, complex_json
from service.http.files import mat_arrays, npz_file, stack_file
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.information import information_study_of, points_json
from service.translate.links import link_json, link_of, link_output_work
from service.translate.simulations import achieved_json, field_and_hint
from service.translate.wideband import lagged_link_of

router = APIRouter(prefix="/v1", route_class=JobRoute)

_CHANNELS = examples.of_json(examples.CHANNELS)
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

    return Job(work + link_output_work(link, request.include, False), run, "include", _TERMS)


def _link_file(request: LinkRequest, context: Context, write: Callable[[dict[str, Complexes]], Body]) -> Job:
    link, work, compute_statistics = _statistics_of(request, context)

    def run(tables: TableCache) -> Body:
        statistics = compute_statistics(tables)
        context.add_warnings(statistics.warnings)
        return write({"H_mean": statistics.mean, "R": statistics.covariance()})

    work += link_output_work(link, ["covariance"], True)
    return Job(work, run, "bs_array" if request.link else "bs", _TERMS)


@router.post("/link/npz", operation_id="linkNpz", openapi_extra=_LINK, **AS_FILE)
def link_npz(request: LinkRequest, context: RequestContext) -> Job:
    """Return a link's mean H_mean and covariance R as a .npz file of complex128."""
    return _link_file(request, context, npz_file)


@router.post("/link/mat", operation_id="linkMat", openapi_extra=_LINK, **AS_FILE)
def link_mat(request: LinkRequest, context: RequestContext) -> Job:
    """Return a link's mean H_mean and covariance R as a .mat file of complex128."""
    return _link_file(request, context, mat_arrays)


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


def _channels_job(request: wire.ChannelsRequest, context: Context, output_format: str) -> Job:
    link = link_of(request, context, request.paths)
    count = request.realizations
    entries = link.bs_ports * link.ms_ports

    def run(tables: TableCache) -> dict[str, Any] | Body:
        channel = link.channel(tables, with_draws=True)
        context.add_warnings(channel.warnings)
        draws = (matrix for chunk in channel.draws(FixedDraws(count, request.seed)) for matrix in chunk)
        if output_format == "json":
            return {"channels": Streamed(map(complex_json, draws))}
        return stack_file(output_format, "H", (count, link.ms_ports, link.bs_ports), draws)

    if output_format == "json":
        encoding = Work(json_numbers=2 * entries, json_objects=1)
    else:
        encoding = Work(steps=0.2, file_entries=entries)
    return Job(channel_work(link, count) + encoding.repeated(count), run, "realizations", SPLIT_REALIZATIONS)


@router.post("/channels", operation_id="channels", response_model=wire.ChannelsResult, openapi_extra=_CHANNELS)
def channels(request: wire.ChannelsRequest, context: RequestContext) -> Job:
    """Return random channel matrices of a link."""
    return _channels_job(request, context, "json")


@router.post("/channels/npy", operation_id="channelsNpy", openapi_extra=_CHANNELS, **AS_FILE)
def channels_npy(request: wire.ChannelsRequest, context: RequestContext) -> Job:
    """Return random channels as a .npy file of complex128, of shape (realizations, MS ports, BS ports)."""
    return _channels_job(request, context, "npy")


@router.post("/channels/mat", operation_id="channelsMat", openapi_extra=_CHANNELS, **AS_FILE)
def channels_mat(request: wire.ChannelsRequest, context: RequestContext) -> Job:
    """Return random channels as H in a .mat file of complex128, of shape (MS ports, BS ports, realizations)."""
    return _channels_job(request, context, "mat")
