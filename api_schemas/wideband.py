"""What a link gains beyond one subcarrier and one instant: delays, motion, and a lag."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from api_schemas.base import Block, counted, items, refuse
from api_schemas.quantities import Carrier, PowerDb, ZenithAngle

Delay = Annotated[float, Field(ge=0, le=1e9)]
Speed = Annotated[float, Field(ge=0, le=1e9)]
Offset = Annotated[float, Field(ge=-1e9, le=1e9)]

ScaledModel = Literal["tdl_a", "tdl_b", "tdl_c", "tdl_d", "tdl_e", "exponential"]
FixedModel = Literal["tdla30", "tdlb100", "tdlc300", "epa", "eva", "etu"]


class DelayProfile(Block):
    """How the power is spread over delay: a `model`, or lists. Every tap has the link's spatial covariance."""

    model: Literal[ScaledModel, FixedModel] | None = None
    """A standard profile, or `exponential`."""
    delay_spread_ns: Delay | None = None
    """Needed by `tdl_a` to `tdl_e` and by `exponential`. The other models have their own."""
    delays_ns: list[Delay] | None = items(None)
    """The delay of each tap, in place of `model`."""
    powers_db: list[PowerDb] | None = items(None)
    """The power of each tap. They are scaled to sum to 1."""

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
    """How the mobile station moves: `max_doppler_hz`, or `speed_kmh` with `carrier_ghz`."""

    max_doppler_hz: Speed | None = None
    """The Doppler shift of a path from straight ahead."""
    speed_kmh: Speed | None = None
    """In place of `max_doppler_hz`."""
    carrier_ghz: Carrier | None = None
    """Goes with `speed_kmh`."""
    azimuth_deg: float = 0.0
    """Of the direction of motion in the global frame, from +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """Of the direction of motion: 0 is up and 90 is level."""

    @model_validator(mode="after")
    def _one_speed(self) -> Self:
        self.require_one_of("max_doppler_hz", "speed_kmh")
        if self.speed_kmh is not None and self.carrier_ghz is None:
            refuse("carrier_ghz", "missing; a speed gives a Doppler shift only with a carrier, so send both")
        if self.speed_kmh is None and self.carrier_ghz is not None:
            refuse("carrier_ghz", "cannot go with max_doppler_hz; leave it out, or send speed_kmh with it")
        return self


class Lag(Block):
    """From the channel at (f, t) to the channel at (f + Δf, t + Δt)."""

    frequency_khz: Offset = 0.0
    """Δf, of either sign."""
    time_us: Offset = 0.0
    """Δt, of either sign."""
