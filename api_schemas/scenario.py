"""These are the requests and the result of the routes below /v1/scenario, which give a drop of a 3GPP scenario."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Result, items, refuse
from api_schemas.cell import CarrierGhz, GroundUser, Height
from api_schemas.correlation import Factor
from api_schemas.deployment import DeploymentFields
from api_schemas.layouts import Hexagonal, NetworkDrop, Scenario, Sector, Square
from api_schemas.links import JointLink
from api_schemas.network import GroundPosition, PlacedSector
from api_schemas.quantities import Count, Decibels, Precision, Seed, TiltKind
from api_schemas.wideband import Speed, Step, require_grid_steps


class ScenarioDropFields(DeploymentFields):
    """The fields that describe a drop, which all the routes below /v1/scenario share."""

    scenario: Scenario
    """The scenario and its options."""
    hexagonal: Hexagonal | None = None
    """A hexagonal layout of sites. The default is the scenario's own layout."""
    square: Square | None = None
    """A square with sites at random or on a grid, in place of `hexagonal`."""
    sectors: list[Sector] | None = items(None)
    """The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical, or mechanical
    if its pattern cannot be steered."""
    users: list[GroundUser] | None = items(None)
    """The positions of the users. Send either this or `drop`."""
    drop: NetworkDrop | None = None
    """A random drop of users, in place of `users`."""
    carrier_ghz: CarrierGhz = 2.0
    """The carrier frequency, in GHz. Default 2."""
    bs_height_m: Height | None = None
    """The height of the base stations, in metres. The default is the scenario's own height."""
    tx_power_dbm: Decibels = 46.0
    """The total transmit power of each sector, in dBm. Default 46."""
    noise_dbm: Decibels = -99.47
    """The noise power at a user, in dBm. Default -99.47."""
    array: AntennaArray | None = None
    """The antenna array of every sector. The default is one isotropic port."""
    ms_array: AntennaArray | None = None
    """The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. With it, a file
    also holds the correlation R_MS of each link, for a vertical antenna at the site. It changes nothing else."""
    strongest: Count = 1
    """The number of links to return for each user, from its strongest sectors. Default 1."""
    include: list[Literal["clusters"]] | None = items(None)
    """The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there are none, and
    the file routes ignore it."""

    def tilt_kind(self, array: AntennaArray | None) -> TiltKind:
        return "electrical" if array is not None and array.steerable else "mechanical"


class ScenarioRequest(ScenarioDropFields):
    """A request for one drop of a scenario of 3GPP TR 38.901, for use in your own simulator."""

    factor: Factor | None = None
    """This makes a file hold the factors F_BS and F_MS in place of R_BS and R_MS. F_BS is the factor of the part that
    fades, which is R_BS without its LOS component `direct_BS`. JSON ignores it."""
    precision: Precision = "double"


class ScenarioChannelsRequest(ScenarioDropFields):
    """A request for the channels of one drop of a scenario of 3GPP TR 38.901, over time and frequency. They leave out
    the path loss and the shadowing, which the file holds as `loss_db`."""

    LIKELY_MISTAKES: ClassVar[dict[str, str]] = {
        "factor": "leave it out for channels, or ask /v1/scenario/npz or /v1/scenario/mat for factors",
        "seed": "send channel_seed for the fading, scenario.seed for the links, or drop.seed for the users",
        "motion": "send speed_kmh, or give each listed user its speed_kmh and heading_deg",
    }

    ms_array: AntennaArray | None = None
    """The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. The default is one
    vertical isotropic port."""
    domain: Literal["frequency", "delay"] = "frequency"
    """The form in which the file holds each link's channel. The default, `frequency`, gives the frequency response H on
    each subcarrier. The value `delay` gives the impulse response, as the arrays `taps` and `delays_ns`."""
    subcarriers: Count = 1
    """The number of subcarriers, in the domain `frequency`. Subcarrier k is k spacings above the carrier. Default 1."""
    subcarrier_spacing_khz: Step | None = None
    """The subcarrier spacing, in kHz. It is required for more than one subcarrier, and not allowed in the domain
    `delay`."""
    symbols: Count = 1
    """The number of symbols, which are the times at which the channel is sampled. Default 1."""
    symbol_period_us: Step | None = None
    """The time from one symbol to the next, in microseconds. It is required for more than one symbol."""
    start_us: Annotated[float, Field(ge=-1e12, le=1e12)] = 0.0
    """The time of the first symbol, in microseconds. Requests that differ only in their times sample one and the same
    channel. Default 0."""
    speed_kmh: Speed = 0.0
    """The speed along the ground of every user that has none of its own, in km/h. Default 0."""
    channel_seed: Seed = 0
    """The seed of the small-scale fading, which is any 64-bit integer. It gives the rays' phases, their
    cross-polarisation ratios, the pairing of departures with arrivals, and random headings. Default 0."""
    precision: Precision = "double"

    @model_validator(mode="after")
    def _has_rays_and_a_grid(self) -> Self:
        if not self.scenario.small_scale:
            refuse("scenario.small_scale", "channels are sums over the clusters' rays; send true, or leave it out")
        for name, is_sent in (
            ("subcarrier_spacing_khz", self.subcarrier_spacing_khz),
            ("subcarriers", self.subcarriers > 1),
        ):
            if self.domain == "delay" and is_sent:
                refuse(
                    name,
                    "cannot go with the domain delay, which gives taps; leave it out, or send the domain frequency",
                )
        require_grid_steps(self)
        return self


class ScenarioSector(PlacedSector):
    """A sector, with the site that it belongs to."""

    site: int
    """The index of the sector's site, counted from 0. The sectors of one site share their propagation paths to each
    user."""


class ScenarioLink(Result):
    """The link from one sector to one user. Its spreads are the large-scale parameters that were drawn for it."""

    sector: int
    """The index of the sector, counted from 0."""
    distance_m: float
    """The distance from the site to the user along the ground, in metres."""
    line_of_sight: bool
    """Whether the outdoor part of the link has a line of sight (LOS)."""
    path_loss_db: float
    """The path loss in dB, including the building penetration loss."""
    shadowing_db: float
    """The shadow fading in dB. A positive value means more received power."""
    gain_db: float
    """The coupling gain in dB: the shadowing minus the path loss, plus 10 log10(tr R / ports). It is no lower than
    -300."""
    delay_spread_ns: float
    """The RMS delay spread, in nanoseconds."""
    asd_deg: float
    """The azimuth spread of departure (ASD) at the base station, in degrees."""
    asa_deg: float
    """The azimuth spread of arrival (ASA) at the user, in degrees."""
    zsd_deg: float
    """The zenith spread of departure (ZSD) at the base station, in degrees."""
    zsa_deg: float
    """The zenith spread of arrival (ZSA) at the user, in degrees."""
    k_factor_db: float | None = None
    """The Rician K-factor, in dB. It is present only if the link has a LOS component."""
    link: JointLink | None = None
    """The rays of the link in the global frame, if `include` has `clusters`. They can be sent as `link` to the routes
    for one link, with the sector's bearing in `bs_array`."""


class ScenarioUser(GroundPosition):
    """A user, with its strongest links."""

    indoor: bool
    """Whether the user is inside a building."""
    geometry_db: float
    """The geometry factor, in dB: the mean power from the serving sector, divided by the mean power from all other
    sectors plus the noise. It is no lower than -300."""
    sir_db: float | None = None
    """The signal-to-interference ratio in dB, which is `geometry_db` without the noise. It is left out if there is no
    interference."""
    links: list[ScenarioLink]
    """The user's links, sorted by `gain_db` plus the sector's transmit power. The first is the strongest, and serves
    the user."""


class ScenarioResult(Answer):
    """The sectors of a drop, and the strongest links of each user."""

    sectors: list[ScenarioSector]
    """The sectors of the network, in which those of one site follow one another."""
    users: list[ScenarioUser]
    """The users with their links, in the order of the request or of the drop."""
