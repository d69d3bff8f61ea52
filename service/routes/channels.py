"""These routes return random channel matrices of a link."""

from typing import Any

from fastapi import APIRouter

from api_schemas.rates import ChannelsRequest, ChannelsResult
from core.link.forecast import channel_work
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import SPLIT_REALIZATIONS, Context, Job
from service.http.encoding import Body, Streamed, complex_json
from service.http.files import FileFormat, ResultFile, encoding_work
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.links import link_of

router = APIRouter(prefix="/v1/channels", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.CHANNELS)


def _job(request: ChannelsRequest, context: Context, file_format: FileFormat | None) -> Job:
    """Return the job that writes a file, or that answers in JSON if the `file_format` is None."""
    link = link_of(request, context, request.paths)
    count = request.realizations
    file = None if file_format is None else ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> dict[str, Any] | Body:
        channel = link.channel(tables, with_draws=True)
        context.add_warnings(channel.warnings)
        chunks = channel.draws(FixedDraws(count, request.seed))
        if file is None:
            return {"channels": Streamed(complex_json(matrix) for chunk in chunks for matrix in chunk)}
        file.add_stack("H", (count, link.ms_ports, link.bs_ports), chunks)
        return file.body()

    encoding = encoding_work(link.bs_ports * link.ms_ports, file) + Work(json_objects=file is None)
    return Job(channel_work(link, count) + encoding.repeated(count), run, "realizations", SPLIT_REALIZATIONS)


@router.post("", operation_id="channels", response_model=ChannelsResult, openapi_extra=_EXAMPLE)
def channels(request: ChannelsRequest, context: RequestContext) -> Job:
    """Return random channel matrices of a link."""
    return _job(request, context, None)


@router.post("/npy", operation_id="channelsNpy", openapi_extra=_EXAMPLE, **AS_FILE)
def channels_npy(request: ChannelsRequest, context: RequestContext) -> Job:
    """Return random channels as a .npy file, of shape (realizations, [symbols, subcarriers,] MS ports, BS ports)."""
    return _job(request, context, "npy")


@router.post("/mat", operation_id="channelsMat", openapi_extra=_EXAMPLE, **AS_FILE)
def channels_mat(request: ChannelsRequest, context: RequestContext) -> Job:
    """Return random channels as H in a .mat, of shape (MS ports, BS ports, [subcarriers, symbols,] realizations)."""
    return _job(request, context, "mat")
