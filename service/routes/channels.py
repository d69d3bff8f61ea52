"""These routes return random channel matrices of a link, also over subcarriers and symbols."""

import math
from typing import Any

from fastapi import APIRouter

from api_schemas.rates import ChannelsRequest, ChannelsResult
from core.numerics.sampling import FixedDraws
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body, Streamed, complex_json
from service.http.files import FileFormat, ResultFile, encoding_work
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.channels import channel_draws_of

router = APIRouter(prefix="/v1/channels", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.CHANNELS)


def _job(request: ChannelsRequest, context: Context, file_format: FileFormat | None) -> Job:
    """Return the job that writes a file, or that answers in JSON if the `file_format` is None."""
    draws = channel_draws_of(request, context)
    *counts, ms_ports, bs_ports = draws.shape
    file = None if file_format is None else ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> dict[str, Any] | Body:
        channel = draws.channel(tables)
        context.add_warnings(channel.warnings)
        blocks = channel.draws(FixedDraws(request.realizations, request.seed))
        if file is None:
            matrices = (matrix for block in blocks for matrix in block.reshape(-1, ms_ports, bs_ports))
            return {"channels": Streamed(map(complex_json, matrices))}
        file.add_stack("H", draws.shape, blocks)
        return file.body()

    encoding = encoding_work(ms_ports * bs_ports, file) + Work(json_objects=1 if file is None else 0)
    return Job(draws.work + encoding.repeated(math.prod(counts)), run, draws.field, draws.hint)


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
