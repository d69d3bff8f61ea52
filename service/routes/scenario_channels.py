"""These routes return the channels of a whole drop of a 3GPP scenario, as files."""

import math

import numpy as np
from fastapi import APIRouter

from api_schemas.scenario import ScenarioChannelsRequest
from core.studies.drop_channels import FADING_LINKS_AT_ONCE
from core.studies.forecast import drop_channels_work, drop_work
from core.tables import TableCache
from core.work import Work
from service.admission.jobs import Context, Job
from service.http.encoding import Body
from service.http.files import FileFormat, ResultFile
from service.routes import examples
from service.routes.route import AS_FILE, JobRoute, RequestContext
from service.translate.drop_channels import drop_channels_of

router = APIRouter(prefix="/v1/scenario/channels", route_class=JobRoute)

_EXAMPLE = examples.of_json(examples.SCENARIO_CHANNELS)


def _field_and_hint(request: ScenarioChannelsRequest, user_count: int) -> tuple[str, str]:
    """Return the field that a refusal of too large a request names, which is its largest count, and what to split."""
    users = "drop.users" if request.drop else "users"
    counts = {users: user_count, "symbols": request.symbols, "subcarriers": request.subcarriers}
    remedies = {
        f"split the users over several requests{' with drop.first_user' if request.drop else ''}": user_count > 1,
        "split the symbols over several requests with start_us": request.symbols > 1,
        "send fewer subcarriers, or ask for the domain delay": request.subcarriers > 1,
        "list fewer of the strongest": request.strongest > 1,
        "send the precision single": request.precision == "double",
    }
    hint = "; or ".join(remedy for remedy, applies in remedies.items() if applies)
    return max(counts, key=counts.__getitem__), hint or "send smaller arrays"


def _job(request: ScenarioChannelsRequest, context: Context, file_format: FileFormat) -> Job:
    channels = drop_channels_of(request, context)
    study = channels.study
    file = ResultFile(file_format, request.precision, context.warn)

    def run(tables: TableCache) -> Body:
        strongest = study.strongest_links(tables)
        context.add_warnings(strongest.warnings)
        shape = strongest.sectors.shape
        stack = file.new_stack("taps" if channels.as_taps else "H", (*shape, *channels.link_shape))
        delays_ns, losses_db = [], []
        for links in study.listed_links(strongest, FADING_LINKS_AT_ONCE):
            fading = channels.fading(links)
            for block in channels.channels(fading):
                stack.extend(block)
            delays_ns.append(fading.small_scale.taps.delays_ns)
            losses_db.append(links.draws.large_scale.loss_db)
        if channels.as_taps:
            file.add_array("delays_ns", np.concatenate(delays_ns).reshape(*shape, -1))
        file.add_array("loss_db", np.concatenate(losses_db).reshape(shape))
        file.add_array("sector", strongest.sectors)
        return file.body()

    doubles_per_link = 2 + (channels.tap_count if channels.as_taps else 0)  # its loss, its sector and any delays
    per_link = file.work(math.prod(channels.link_shape)) + Work(file_entries=doubles_per_link / 2)
    work = drop_work(study) + drop_channels_work(channels) + per_link.repeated(study.link_count)
    return Job(work, run, *_field_and_hint(request, len(study.source.users)))


@router.post("/npz", operation_id="scenarioChannelsNpz", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_channels_npz(request: ScenarioChannelsRequest, context: RequestContext) -> Job:
    """Return a drop's H or taps as a .npz, of shape (users, strongest, symbols, subcarriers or taps, MS, BS)."""
    return _job(request, context, "npz")


@router.post("/mat", operation_id="scenarioChannelsMat", openapi_extra=_EXAMPLE, **AS_FILE)
def scenario_channels_mat(request: ScenarioChannelsRequest, context: RequestContext) -> Job:
    """Return a drop's H or taps as a .mat, of shape (MS, BS, subcarriers or taps, symbols, strongest, users)."""
    return _job(request, context, "mat")
