"""The paper's multi-user study: users in a cell, and their rates at each downtilt."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from api_schemas.cell import CellRequest
from core.numerics.arrays import Floats
from core.rates.cell import drop_users, lines_of_sight, spectrum_towards
from core.rates.downlink import Downlink
from core.rates.path_loss import MODELS, Link
from core.rates.rzf import rzf_sinr
from core.rates.simulation import simulate_rzf
from core.tables import TableCache
from service.encoding import Streamed, json_body
from service.jobs import Body, Context, Cost, Job
from service.problems import Refusal, blaming
from service.routes.ends import Users
from service.routes.rzf import rzf_cost, simulated_rate, warn_if_small
from service.translate.arrays import array_of, pattern_of
from service.translate.spectra import spectrum_of

_DROPPED_HEIGHT = 1.5


def _placed_users(request: CellRequest, context: Context) -> dict[str, Floats]:
    """The columns of the result's `users`."""
    if (drop := request.drop) is not None:
        context.require("drop.users", drop.users, "users", "max_users", "split them into groups served together")
        x, y = drop_users(drop.users, drop.min_radius_m, drop.max_radius_m, math.radians(drop.sector_deg), drop.seed)
        height: Floats = np.full(drop.users, _DROPPED_HEIGHT)
    else:
        x, y, height = np.array([(user.x_m, user.y_m, user.height_m) for user in request.users or ()]).T
    model = MODELS[request.path_loss]
    link = Link(np.hypot(x, y), height, request.bs_height_m or model.bs_height, request.carrier_ghz)
    loss = model.loss(link, request.line_of_sight)
    snr_db = request.tx_power_dbm - loss - request.shadow_fading_db - request.noise_dbm
    if len(bad := np.flatnonzero(~(np.abs(snr_db) < 400))):
        raise Refusal(
            "drop" if drop else f"users.{bad[0]}",
            f"{request.path_loss} gives no usable path loss here; "
            "send heights above 1 m for the user and the mast, and a distance within the model's range",
        )
    for departure in model.departures(link, request.line_of_sight):
        context.warn("outside_model_range", f"{request.path_loss}: {departure}; the formula is used all the same")
    zenith, azimuth = np.degrees(lines_of_sight(x, y, height, link.bs_height))
    return {
        "x_m": x,
        "y_m": y,
        "height_m": height,
        "azimuth_deg": azimuth,
        "zenith_deg": zenith,
        "path_loss_db": loss,
        "snr_db": snr_db,
    }


def plan_cell(request: CellRequest, context: Context) -> Job:
    array, pattern = array_of(request.array, "array", context), request.array.pattern
    placed, spectrum = _placed_users(request, context), spectrum_of(request.spectrum)
    count, simulation = len(placed["x_m"]), request.monte_carlo
    tilts = request.downtilts_deg or [(pattern and pattern.downtilt_deg) or 0.0]
    regularization = request.regularization or count / array.ports
    warn_if_small(array.ports, context)

    def run(tables: TableCache) -> Body:
        directions = np.radians([placed["zenith_deg"], placed["azimuth_deg"]]).T.tolist()
        spectra = [spectrum_towards(spectrum, zenith, azimuth) for zenith, azimuth in directions]
        sweep: list[dict[str, Any]] = []
        for tilt in tilts:
            steered = array
            if pattern is not None and request.downtilts_deg:
                tilted = pattern.model_copy(update={"downtilt_deg": tilt})
                steered = replace(array, pattern=pattern_of(tilted, "array.pattern", context))
            users = list(Users(steered, spectra, "users.{}".format, context).correlations(tables))
            link = Downlink(users, 10 ** (placed["snr_db"] / 10), np.ones(count), np.zeros(count))
            with blaming("regularization"):
                rates = rzf_sinr(link, regularization).rates
            sweep.append(
                {
                    "downtilt_deg": tilt,
                    "mean_rate_bits": rates.mean(),
                    "min_rate_bits": rates.min(),
                    "rates_bits": rates,
                }
            )
            if simulation is not None:
                simulated = simulate_rzf(link, regularization, simulation.realizations, simulation.seed)
                sweep[-1]["monte_carlo"] = simulated_rate(simulated, -1)
        rows = [dict(zip(placed, row, strict=True)) for row in np.array(list(placed.values())).T.tolist()]
        best = max(sweep, key=lambda point: point["mean_rate_bits"])["downtilt_deg"]
        return json_body({"users": rows, "sweep": Streamed(sweep), "best_downtilt_deg": best}, context)

    typical = Users(array, [spectrum], str, context)
    each = typical.cost().repeated(count) + rzf_cost(count, array.ports, typical, simulation) + Cost.of_json(count, 1)
    cost = each.repeated(len(tilts)) + Cost.of_json(0, count) + Cost(memory=2000 * count * len(spectrum.parts))
    split = "split the downtilts over several requests, or send fewer users or realizations"
    return Job(cost, run, "downtilts_deg" if len(tilts) > 1 else "drop" if request.drop else "users", split)
