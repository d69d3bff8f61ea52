"""This module translates the schemes of a network: its direction, pilots, beams, cooperation and power control."""

from api_schemas import schemes
from api_schemas.multicell import MulticellRequest
from api_schemas.network import NetworkRequest
from core.numerics.arrays import Floats, Integers
from core.system.beamforming import BEAMFORMERS
from core.system.cooperation import PROCESSINGS, Cooperation
from core.system.directions import DIRECTIONS
from core.system.network import Transmission
from core.system.power_control.schemes import OPTIMISERS, Fractional, PowerControl
from service.translate.units import linear


def _cooperation_of(block: schemes.Cooperation | None) -> Cooperation | None:
    return None if block is None else Cooperation(PROCESSINGS[block.processing], block.strongest)


def _power_control_of(block: schemes.PowerControl | None) -> PowerControl:
    if block is None:
        return Fractional()
    return OPTIMISERS[block.type] if block.exponent is None else Fractional(block.exponent)


def _pilot_gain_of(request: schemes.SchemeFields, uplink_gain: float) -> float | None:
    if request.pilot_gain_db is not None:
        return linear(request.pilot_gain_db)
    return None if request.pilots is None else request.pilots * uplink_gain


def transmission_of(
    request: MulticellRequest | NetworkRequest,
    uplink_gain_db: float,
    power_weights: Floats,
    csi_error: Floats,
    pilot: Integers | None = None,
) -> Transmission:
    """Return the schemes of a `request`. The other arguments are those of a `Transmission`."""
    uplink_gain = linear(uplink_gain_db)
    return Transmission(
        beamformer=BEAMFORMERS[request.precoder](request.regularization),
        power_weights=power_weights,
        csi_error=csi_error,
        scaling=request.beam_scaling,
        pilot_gain=_pilot_gain_of(request, uplink_gain),
        pilot=pilot,
        pilot_count=request.pilots,
        direction=DIRECTIONS[request.direction],
        uplink_gain=uplink_gain,
        cooperation=_cooperation_of(request.cooperation),
        power_control=_power_control_of(request.power_control),
    )
