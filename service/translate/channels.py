"""This module translates the request for random channels of a link, with or without a grid."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from api_schemas.rates import ChannelsRequest
from core.link.forecast import channel_work
from core.link.model import Channel
from core.tables import TableCache
from core.wideband.draws import GridChannel, GridLink
from core.wideband.fading_plans import CovariancePlan
from core.wideband.forecast import covariance_roots_work, grid_draws_work
from core.work import Work
from service.admission.jobs import SPLIT_REALIZATIONS, Context
from service.translate.links import link_of
from service.translate.wideband import check_movement, resource_grid_of, wideband_link_of

_SIMPLER_FADING = "send a lower speed or an MS with fewer ports, or give the MS's spectrum as rays or CDL"
_SHORTER_TRACK = f"send fewer symbols; or {_SIMPLER_FADING}"


class ChannelDraws(NamedTuple):
    """The planned draws of a request, with the field and the hint that a refusal of them gives."""

    shape: tuple[int, ...]
    channel: Callable[[TableCache], Channel | GridChannel]
    """This function computes the link's matrices. Its result draws consecutive blocks of an array with that shape."""
    work: Work
    field: str = "realizations"
    hint: str = SPLIT_REALIZATIONS


def _narrowband_draws(request: ChannelsRequest, context: Context) -> ChannelDraws:
    link = link_of(request, context, request.paths)
    shape = request.realizations, link.ms_ports, link.bs_ports
    return ChannelDraws(shape, partial(link.channel, with_draws=True), channel_work(link, request.realizations))


def _check_track(request: ChannelsRequest, on_grid: GridLink, context: Context) -> None:
    """Refuse a track that is too long, before the correlation engine plans for it."""
    link = on_grid.link
    if link.arrivals is None or on_grid.samples.count == 1:
        return
    check_movement(request, link, on_grid.samples.length / link.motion.max_doppler, "symbols", context)
    if isinstance(plan := on_grid.plan, CovariancePlan):
        context.require_time("symbols", covariance_roots_work(on_grid), _SHORTER_TRACK)
        elements = plan.copy_count * link.arrivals.array.unmapped().ports
        context.require("symbols", elements, "elements along the MS's track", "max_ports", _SHORTER_TRACK)
        context.shortcuts.append(_SIMPLER_FADING)


def _grid_draws(request: ChannelsRequest, context: Context) -> ChannelDraws:
    grid = resource_grid_of(request, context)
    on_grid = GridLink(wideband_link_of(request, context), grid)
    _check_track(request, on_grid, context)

    counts = {"realizations": request.realizations, "symbols": grid.symbols, "subcarriers": grid.subcarriers}
    remedies = [SPLIT_REALIZATIONS] * (request.realizations > 1)
    remedies.append("send fewer symbols or subcarriers, since one realization cannot be split over requests")
    link = on_grid.link.narrowband
    shape = *counts.values(), link.ms_ports, link.bs_ports
    work = grid_draws_work(on_grid, request.realizations)
    return ChannelDraws(shape, on_grid.channel, work, max(counts, key=counts.__getitem__), "; or ".join(remedies))


def _warn_of_ignored_motion(request: ChannelsRequest, context: Context) -> None:
    """Warn of `motion` without a grid, or on a grid that has a symbol period but no count of symbols."""
    lacks_symbols = request.symbols is None and request.symbol_period_us is not None
    if request.motion is not None and (lacks_symbols or not request.has_grid):
        context.warn(
            "motion_ignored",
            "the realizations are independent, and motion changes nothing without symbols; "
            "for a channel that changes in time, send symbols and symbol_period_us",
        )


def channel_draws_of(request: ChannelsRequest, context: Context) -> ChannelDraws:
    _warn_of_ignored_motion(request, context)
    return _grid_draws(request, context) if request.has_grid else _narrowband_draws(request, context)
