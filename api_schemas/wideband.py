"""These blocks extend a link beyond one subcarrier and one instant, with delays, motion and a lag."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from api_schemas.base import Block, counted, items, refuse
from api_schemas.quantities import Carrier, PowerDb, ZenithAngle

Delay = Annotated[float, Field(ge=0, le=1e9)]
Speed = Annotated[float, Field(ge=0, le=1e9)]
Offset = Annotated[float, Field(ge=-1e9, le=1e9)]
Step = Annotated[float, Field(gt=0, le=1e9)]

ScaledModel = Literal["tdl_a", "tdl_b", "tdl_c", "tdl_d", "tdl_e", "exponential"]
FixedModel = Literal["tdla30", "tdlb100", "tdlc300", "epa", "eva", "etu"]


def require_grid_steps(request: Block) -> None:
    """Refuse a `request` that has several subcarriers or symbols, but not the step between them."""
    for count, step in (("subcarriers", "subcarrier_spacing_khz"), ("symbols", "symbol_period_us")):
        if (getattr(request, count) or 1) > 1 and getattr(request, step) is None:
            refuse(step, f"missing; send it whenever {count} is more than 1")


class DelayProfile(Block):
    """A power delay profile, given as a `model` or as lists of taps. Every tap has the link's spatial covariance."""

    model: Literal[ScaledModel, FixedModel] | None = None
    """The name of a standard profile, or `exponential`. Send either this or `delays_ns` with `powers_db`."""
    delay_spread_ns: Delay | None = None
    """The RMS delay spread in nanoseconds, which `tdl_a` to `tdl_e` and `exponential` require. The other models have
    fixed delays."""
    delays_ns: list[Delay] | None = items(None)
    """The delay of each tap in nanoseconds, in place of `model`."""
    powers_db: list[PowerDb] | None = items(None)
    """The relative power of each tap of `delays_ns`, in dB. The powers are scaled to sum to 1."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.require_one_of("model", "delays_ns")
        if self.delays_ns is None:
            self.require_one_of("model", "powers_db")
        elif self.powers_db is None:
            refuse("powers_db", "missing; send one power for each of delays_ns")
        elif (count := len(self.powers_db)) != len(self.delays_ns):
            refuse(
                "powers_db",
                f"has {counted(count, 'value')} but delays_ns has {len(self.delays_ns)}; send one for each delay",
            )
        scaled = self.model in get_args(ScaledModel)
        if scaled and self.delay_spread_ns is None:
            refuse("delay_spread_ns", f"missing; model {self.model} needs it to scale its delays")
        if not scaled and self.delay_spread_ns is not None:
            refuse("delay_spread_ns", f"cannot go with {self.model or 'delays_ns'}, which fixes it; leave it out")
        return self


class Motion(Block):
    """The motion of the mobile station. Send either `max_doppler_hz`, or `speed_kmh` with `carrier_ghz`."""

    max_doppler_hz: Speed | None = None
    """The maximum Doppler shift in Hz, which is that of a path from straight ahead."""
    speed_kmh: Speed | None = None
    """The speed in km/h, in place of `max_doppler_hz`."""
    carrier_ghz: Carrier | None = None
    """The carrier frequency in GHz, which converts `speed_kmh` to a Doppler shift. It is required with that field."""
    azimuth_deg: float = 0.0
    """The azimuth of the direction of motion in the global frame, in degrees from +x towards +y. Default 0."""
    zenith_deg: ZenithAngle = 90.0
    """The zenith angle of the direction of motion in degrees: 0 is straight up and 90 is horizontal. Default 90."""

    @model_validator(mode="after")
    def _one_speed(self) -> Self:
        self.require_one_of("max_doppler_hz", "speed_kmh")
        if self.speed_kmh is not None and self.carrier_ghz is None:
            refuse("carrier_ghz", "missing; a speed gives a Doppler shift only with a carrier, so send both")
        if self.speed_kmh is None and self.carrier_ghz is not None:
            refuse("carrier_ghz", "cannot go with max_doppler_hz; leave it out, or send speed_kmh with it")
        return self


class Lag(Block):
    """The lag from the channel at frequency f and time t to the channel at (f + Δf, t + Δt)."""

    frequency_khz: Offset = 0.0
    """The lag Δf in frequency, in kHz. It may have either sign. Default 0."""
    time_us: Offset = 0.0
    """The lag Δt in time, in microseconds. It may have either sign. Default 0."""
