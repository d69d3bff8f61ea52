"""Request and result of the cell route."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.quantities import Coordinate, Count, Decibels, Downtilt, Length, Regularization, Seed, Tolerance
from api_schemas.rates import MonteCarlo, SimulatedRate
from api_schemas.simulation import OneSimulation, Simulate, SimulationSummary
from api_schemas.spectra import Spectrum

Height = Annotated[float, Field(ge=0.01, le=1e6)]
CarrierGhz = Annotated[float, Field(ge=1e-3, le=1e4)]


class GroundUser(Block):
    """A user on the ground plan."""

    x_m: Coordinate
    """Along +x."""
    y_m: Coordinate
    """Along +y."""
    height_m: Height = 1.5
    """Above the ground."""
    indoor: bool = False
    """Whether it is inside a building. Only a `scenario` has buildings."""


class CellUser(GroundUser):
    """A user on the ground plan, with the base station at the origin."""

    @model_validator(mode="after")
    def _off_the_mast(self) -> Self:
        if self.indoor:
            refuse("indoor", "needs a scenario, which has the buildings; send the user to /v1/network with one")
        if abs(self.x_m) + abs(self.y_m) < 1e-3:
            refuse("x_m", "the user stands at the mast, where azimuth and path loss have no value; move it away")
        return self


class Drop(Block):
    """Users at 1.5 m, spread evenly over the area of a sector that is centred on +x."""

    users: Count
    """How many."""
    min_radius_m: Annotated[float, Field(ge=0, le=1e9)]
    """The inner radius."""
    max_radius_m: Length
    """The outer radius."""
    sector_deg: Annotated[float, Field(ge=0, le=360)] = 120.0
    """The full width of the sector."""
    seed: Seed = 0
    """Any 64-bit integer. The same seed gives the same users."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max_radius_m < self.min_radius_m:
            refuse("max_radius_m", f"is below min_radius_m; send at least {self.min_radius_m:g}")
        return self


class GroundStudy(OneSimulation):
    """The fields that a cell and a network share."""

    array: AntennaArray
    """The base station's antennas. The antenna gain is the pattern's."""
    spectrum: Spectrum
    """For a user at azimuth 0°, zenith 90°. Each mean moves with the user; a `cdl` mean left out is the user's."""
    downtilts_deg: list[Downtilt] | None = items(None)
    """Each replaces the `downtilt_deg` that `tilt` chooses. Default: the array's own."""
    bs_height_m: Height | None = None
    """Default: 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`; or a scenario's own."""
    carrier_ghz: CarrierGhz = 2.0
    """The carrier frequency."""
    tx_power_dbm: Decibels = 46.0
    """The total transmit power."""
    noise_dbm: Decibels = -99.47
    """The noise power at a user."""
    shadow_fading_db: Decibels = 6.0
    """A fixed loss for every user."""
    path_loss: Literal["itu_uma", "tr38901_uma", "tr38901_umi", "tr38901_rma"] = "itu_uma"
    """The path-loss model."""
    line_of_sight: bool = False
    """Which of the model's two formulas."""
    regularization: Regularization | None = None
    """ζ. Default: the users of a base station or sector over its ports."""
    monte_carlo: MonteCarlo | None = None
    """Also simulate."""
    tilt: Literal["electrical", "mechanical"] = "electrical"
    """Which downtilt is swept: the pattern's, or the orientation's, which turns any pattern."""
    tolerance: Tolerance | None = None
    """The error allowed in an entry of R, over its mean power. Default 1e-6, but 1e-3 for a `tabulated` or `sphere`
    pattern or for `fields`, which leaves the rates good to 0.01 bit."""
    simulate: Simulate | None = None
    """Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.require_one_of("users", "drop")
        if self.spectrum and self.spectrum.rays is not None:
            refuse("spectrum", "rays have no mean to move to each user; send clusters of points, or any other form")
        if self.spectrum:
            self.spectrum.refuse_distance("spectrum.", "is not for users on the ground; list them in /v1/rzf-sinr, or")
        for path, distribution in self.spectrum.distributions() if self.spectrum else ():
            if distribution.mean_deg is None:
                refuse(f"spectrum.{path}.type", f"{distribution.type} has no mean to move; send a named distribution")
        if self.downtilts_deg is not None:
            self.check_tilt("downtilts_deg")
        return self

    def check_tilt(self, field: str) -> None:
        if self.tilt == "electrical" and not (self.array.pattern and self.array.pattern.steerable):
            refuse(
                field,
                "the pattern has no tilt to steer; send the tilt mechanical, or use parabolic with a "
                "vertical_beamwidth_deg, itu_m2135, or tr38901 with subarray_elements above 1",
            )


class CellRequest(GroundStudy):
    """One base station serving its users by regularised zero forcing, at each of some downtilts."""

    users: list[CellUser] | None = items(None)
    """Where the users are."""
    drop: Drop | None = None
    """Random users, in place of `users`."""


class PlacedUser(Result):
    """A user as the base station sees it."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""
    azimuth_deg: float
    """Of the line of sight."""
    zenith_deg: float
    """Of the line of sight; above 90 is below the horizon."""
    path_loss_db: float
    """By the chosen model."""
    snr_db: float
    """Transmit power less path loss, shadow fading and noise."""


class SweepPoint(Result):
    """Rates in bit/s/Hz at one downtilt."""

    downtilt_deg: float
    """The tilt that was swept."""
    mean_rate_bits: float
    """Over the users."""
    min_rate_bits: float
    """Of the worst user."""
    rates_bits: list[float]
    """Of each user."""
    monte_carlo: SimulatedRate | None = None
    """The simulated mean rate, if asked for."""
    simulation: SimulationSummary | None = None
    """With `simulate`: what the draws reached."""


class CellResult(Answer):
    """The users, and their rates at each downtilt."""

    users: list[PlacedUser]
    """In the order of the request or the drop."""
    sweep: list[SweepPoint]
    """In the order of `downtilts_deg`."""
    best_downtilt_deg: float
    """The downtilt of the highest mean rate."""
