"""These are the request and the result of /v1/cell."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.quantities import (
    Coordinate,
    Count,
    Decibels,
    Downtilt,
    Length,
    Regularization,
    Seed,
    TiltKind,
    Tolerance,
)
from api_schemas.rates import MonteCarlo, SimulatedRate
from api_schemas.simulation import Simulate, SimulationChoice, SimulationSummary
from api_schemas.spectra import Spectrum
from api_schemas.wideband import Speed

Height = Annotated[float, Field(ge=0.01, le=1e6)]
CarrierGhz = Annotated[float, Field(ge=1e-3, le=1e4)]

STEERABLE_PATTERNS = "parabolic with a vertical_beamwidth_deg, itu_m2135, or tr38901 with subarray_elements above 1"
NO_TILT_TO_STEER = f"the pattern has no tilt to steer; send the tilt mechanical, or use {STEERABLE_PATTERNS}"


class GroundUser(Block):
    """The position of a user."""

    x_m: Coordinate
    """The user's x coordinate on the ground, in metres."""
    y_m: Coordinate
    """The user's y coordinate on the ground, in metres."""
    height_m: Height = 1.5
    """The user's height above the ground, in metres. Default 1.5."""
    indoor: bool = False
    """Whether the user is inside a building, which needs a `scenario`. Default false."""
    bearing_deg: float | None = None
    """The angle by which the user's `ms_array` is turned, in degrees from +x towards +y. It is added to the array's own
    bearing. Only the files of a scenario use it, and by default the array is not turned."""
    speed_kmh: Speed | None = None
    """The user's speed along the ground, in km/h. Only the channels of a scenario use it. The default is the request's
    `speed_kmh`."""
    heading_deg: float | None = None
    """The direction in which the user moves, in degrees from +x towards +y. Only the channels of a scenario use it. By
    default it is random."""


class CellUser(GroundUser):
    """The position of a user in a cell whose base station is at the origin."""

    @model_validator(mode="after")
    def _outdoors_and_away_from_the_site(self) -> Self:
        if self.indoor:
            refuse("indoor", "needs a scenario, which has the buildings; send the user to /v1/network with one")
        if abs(self.x_m) + abs(self.y_m) < 1e-3:
            refuse("x_m", "the user is at the base station, where azimuth and path loss have no value; move it away")
        return self


class Drop(Block):
    """A random drop of users at a height of 1.5 m, uniform over the area of a sector that is centred on +x."""

    users: Count
    """The number of users to drop."""
    min_radius_m: Annotated[float, Field(ge=0, le=1e9)]
    """The smallest distance of a user from the base station along the ground, in metres."""
    max_radius_m: Length
    """The largest distance of a user from the base station along the ground, in metres."""
    sector_deg: Annotated[float, Field(ge=0, le=360)] = 120.0
    """The full width of the sector, in degrees. Default 120."""
    seed: Seed = 0
    """The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and NumPy, the
    same seed gives the same users. Default 0."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max_radius_m < self.min_radius_m:
            refuse("max_radius_m", f"is below min_radius_m; send at least {self.min_radius_m:g}")
        return self


class LogDistance(Block):
    """A path loss in dB of `loss_at_1m_db` + 10 · `exponent` · log10(d), where d is the distance in 3D in metres."""

    loss_at_1m_db: Decibels
    """The path loss at a distance of 1 m, in dB. A loss is positive, such as 30.5."""
    exponent: Annotated[float, Field(ge=0, le=10)]
    """The path-loss exponent, which is 2 in free space."""


class GroundFields(Block):
    """The antenna, the propagation and the link budget, which /v1/cell, /v1/network and /v1/coverage share."""

    array: AntennaArray
    """The antenna array of the base station, or of every sector. The antenna gain is that of its pattern."""
    spectrum: Spectrum
    """The angular power spectrum of a user at azimuth 0° and zenith 90°. Each mean is shifted to the direction of each
    user. A `cdl` mean that is left out is the user's direction."""
    bs_height_m: Height | None = None
    """The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`.
    A scenario has its own default."""
    carrier_ghz: CarrierGhz = 2.0
    """The carrier frequency, in GHz. Default 2."""
    tx_power_dbm: Decibels = 46.0
    """The total transmit power of the base station or of each sector, in dBm. Default 46."""
    noise_dbm: Decibels = -99.47
    """The noise power at a user, in dBm. Default -99.47."""
    shadow_fading_db: Decibels = 6.0
    """A fixed loss for every user that allows for shadow fading, in dB. Default 6."""
    path_loss: Literal["itu_uma", "tr38901_uma", "tr38901_umi", "tr38901_rma", "log_distance"] = "itu_uma"
    """The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same name."""
    log_distance: LogDistance | None = None
    """The two numbers of the path-loss model `log_distance`. It is required with that model, and not allowed with any
    other."""
    line_of_sight: bool = False
    """Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which takes its NLOS
    formula."""
    tilt: TiltKind = "electrical"
    """The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical` is the
    orientation's downtilt, which works with any pattern."""
    tolerance: Tolerance | None = None
    """The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but 1e-3 for a
    `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01 bit/s/Hz."""

    @model_validator(mode="after")
    def _spectrum_can_be_moved(self) -> Self:
        if self.spectrum and self.spectrum.rays is not None:
            refuse("spectrum", "rays have no mean to move to each user; send clusters of points, or any other form")
        if self.spectrum:
            self.spectrum.refuse_distance("spectrum.", "is not for users on the ground; list them in /v1/rzf-sinr, or")
        for path, distribution in self.spectrum.distributions() if self.spectrum else ():
            if distribution.mean_deg is None:
                refuse(f"spectrum.{path}.type", f"{distribution.type} has no mean to move; send a named distribution")
        return self

    @model_validator(mode="after")
    def _log_distance_fits(self) -> Self:
        if self.path_loss != "log_distance":
            if self.log_distance is not None:
                refuse("log_distance", 'goes only with that path-loss model; send path_loss "log_distance" too')
        elif self.log_distance is None:
            refuse("log_distance", "missing; this path-loss model needs its loss_at_1m_db and its exponent")
        elif self.line_of_sight:
            refuse("line_of_sight", "cannot go with log_distance, which has only one formula; leave it out")
        return self


class SweepFields(SimulationChoice):
    """The fields of a sweep of rates over downtilts, which /v1/cell and /v1/network share."""

    downtilts_deg: list[Downtilt] | None = items(None)
    """The downtilts to sweep, in degrees. Each replaces the `downtilt_deg` that `tilt` chooses. The default is the
    array's own downtilt."""
    regularization: Regularization | None = None
    """The regularisation ζ of regularised zero forcing. The default is the number of users of a base station or sector,
    divided by its number of ports."""
    monte_carlo: MonteCarlo | None = None
    """This adds a Monte Carlo simulation with a fixed number of realizations, whose results are returned beside the
    deterministic equivalent. By default there is none. It cannot go with `simulate`."""
    simulate: Simulate | None = None
    """This replaces the deterministic equivalent by the rates of the finite system, simulated to a target standard
    error. By default there is no simulation. It cannot go with `monte_carlo`."""


class CellRequest(SweepFields, GroundFields):
    """A cell in which one base station serves its users by regularised zero forcing, at one or more downtilts."""

    users: list[CellUser] | None = items(None)
    """The positions of the users. Send either this or `drop`."""
    drop: Drop | None = None
    """A random drop of users, in place of `users`."""

    @model_validator(mode="after")
    def _has_users_and_a_tilt(self) -> Self:
        self.require_one_of("users", "drop")
        if self.downtilts_deg is not None and self.tilt == "electrical" and not self.array.steerable:
            refuse("downtilts_deg", NO_TILT_TO_STEER)
        return self


class PlacedUser(Result):
    """A user's position, with its direction and path loss from the base station."""

    x_m: float
    """The user's x coordinate on the ground, in metres."""
    y_m: float
    """The user's y coordinate on the ground, in metres."""
    height_m: float
    """The user's height above the ground, in metres."""
    azimuth_deg: float
    """The azimuth of the user as seen from the base station, in degrees from +x towards +y."""
    zenith_deg: float
    """The zenith angle of the user as seen from the base station, in degrees. Above 90 is below the horizon."""
    path_loss_db: float
    """The path loss of the chosen model, in dB."""
    snr_db: float
    """The SNR without the antenna gain, in dB: transmit power minus path loss, shadow fading and noise power."""


class SweepPoint(Result):
    """The rates of a cell at one downtilt."""

    downtilt_deg: float
    """The downtilt of this point of the sweep, in degrees."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    min_rate_bits: float
    """The lowest rate of any user, in bit/s/Hz."""
    rates_bits: list[float]
    """The rate of each user in bit/s/Hz, in the order of `users`."""
    monte_carlo: SimulatedRate | None = None
    """The simulated mean rate of the users. It is present only if the request has `monte_carlo`."""
    simulation: SimulationSummary | None = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`."""


class CellResult(Answer):
    """The users of a cell, and their rates at each downtilt."""

    users: list[PlacedUser]
    """The users, in the order of the request or of the drop."""
    sweep: list[SweepPoint]
    """The rates at each downtilt, in the order of `downtilts_deg`."""
    best_downtilt_deg: float
    """The downtilt that gives the highest mean rate, in degrees."""
