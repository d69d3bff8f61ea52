"""Studies of users on the ground, and their sweeps on the way back."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from api_schemas import arrays as wire
from api_schemas.cell import CellRequest, GroundStudy, GroundUser
from core.antenna.array import AntennaArray
from core.correlation.batch import USUAL
from core.correlation.plan import Accuracy
from core.deployment.users import GroundUsers, UserSpectrum, drop_in_sector
from core.propagation.budget import LinkBudget
from core.propagation.path_loss import MODELS
from core.studies.cell import CellRates, CellStudy
from core.studies.tilts import TiltSweep
from service.admission.jobs import Context
from service.http.encoding import Streamed
from service.translate.apertures import review_weights
from service.translate.arrays import array_of
from service.translate.downlinks import simulated_json
from service.translate.simulations import achieved_json, options_of
from service.translate.spectra import cdl_end_of, note_fading, spectrum_of
from service.translate.unit_slips import note_carrier

_FIXED_LOSS_DB = 6.0
"""The paper's allowance for shadowing."""

_MEASURED_TOLERANCE = 1e-3
"""A vendor's file is itself rounded to 0.01 dB, which is 2e-3."""


def budget_of(request: GroundStudy) -> LinkBudget:
    return LinkBudget(
        request.path_loss,
        request.line_of_sight,
        request.carrier_ghz,
        request.bs_height_m or MODELS[request.path_loss].bs_height,
        request.tx_power_dbm,
        _FIXED_LOSS_DB if request.shadow_fading_db is None else request.shadow_fading_db,
        request.noise_dbm,
    )


def tilts_of(request: GroundStudy) -> TiltSweep:
    if request.tilt == "mechanical":
        turned = request.array.orientation
        return TiltSweep(request.downtilts_deg or [turned.downtilt_deg if turned else 0.0], "mechanical")
    pattern = request.array.pattern
    own = pattern.downtilt_deg if pattern else None
    return TiltSweep(request.downtilts_deg or [own or 0.0], "electrical" if pattern and pattern.steerable else "fixed")


def user_spectrum_of(request: GroundStudy, context: Context) -> UserSpectrum:
    note_fading(request.spectrum, "spectrum", context)
    if (cdl := request.spectrum.cdl) is not None:
        return cdl_end_of(cdl.model, cdl.side == "arrival", cdl)
    return spectrum_of(request.spectrum, "spectrum", context)


def listed_users(users: Sequence[GroundUser] | None) -> GroundUsers:
    x, y, height = np.array([(user.x_m, user.y_m, user.height_m) for user in users or ()]).T
    return GroundUsers(x, y, height, indoor=np.array([user.indoor for user in users or ()]))


def mast_array_of(block: wire.AntennaArray, carrier_ghz: float, context: Context) -> AntennaArray:
    if (carrier := block.carrier_ghz) and not math.isclose(carrier, carrier_ghz, rel_tol=0.01):
        context.warn(
            "carrier_differs",
            f"array.carrier_ghz is {carrier:g} but the path loss is for a carrier_ghz of {carrier_ghz:g}; "
            "send the same frequency in both",
        )
    return array_of(block, "array", context)


def tolerance_of(request: GroundStudy) -> float:
    pattern = request.array.pattern
    measured = request.array.fields is not None or (pattern is not None and pattern.type in ("tabulated", "sphere"))
    return request.tolerance or (_MEASURED_TOLERANCE if measured else USUAL.tolerance)


def cell_study_of(request: CellRequest, context: Context) -> CellStudy:
    array = mast_array_of(request.array, request.carrier_ghz, context)
    review_weights(request.array, "array", context)
    note_carrier(request.carrier_ghz, "carrier_ghz", context)
    if (drop := request.drop) is None:
        users = listed_users(request.users)
    else:
        context.require("drop.users", drop.users, "users", "max_users", "split them into groups served together")
        users = drop_in_sector(
            drop.users, drop.min_radius_m, drop.max_radius_m, math.radians(drop.sector_deg), drop.seed
        )
    spectrum, drawing = (
        user_spectrum_of(request, context),
        options_of(request, context, len(request.downtilts_deg or [0])),
    )
    accuracy = Accuracy(tolerance_of(request))
    return CellStudy(
        array, spectrum, users, budget_of(request), tilts_of(request), request.regularization, drawing, accuracy
    )


def rows_json(**columns: NDArray[Any]) -> list[dict[str, Any]]:
    rows = zip(*(each.tolist() for each in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def cell_json(study: CellStudy, found: CellRates) -> dict[str, Any]:
    users, links = study.users, study.links
    placed = rows_json(
        x_m=users.x,
        y_m=users.y,
        height_m=users.height,
        azimuth_deg=np.degrees(links.azimuth),
        zenith_deg=np.degrees(links.zenith),
        path_loss_db=links.path_loss_db,
        snr_db=links.snr_db,
    )
    sweep = (
        {
            "downtilt_deg": downtilt,
            "mean_rate_bits": point.bits.mean(),
            "min_rate_bits": point.bits.min(),
            "rates_bits": point.bits,
            **simulated_json(point.simulated, -1),
            **achieved_json(point.achieved),
        }
        for downtilt, point in zip(study.tilts.downtilts_deg, found.sweep, strict=True)
    )
    return {"users": placed, "sweep": Streamed(sweep), "best_downtilt_deg": found.best_downtilt_deg}
