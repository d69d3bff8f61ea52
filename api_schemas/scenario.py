"""These are the request and the result of /v1/scenario, which gives a drop of a 3GPP scenario."""

from typing import Literal

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Result, items
from api_schemas.cell import CarrierGhz, GroundUser, Height
from api_schemas.correlation import Factor
from api_schemas.layouts import DeploymentFields, Hexagonal, NetworkDrop, Scenario, Sector
from api_schemas.links import JointLink
from api_schemas.network import GroundPosition, PlacedSector
from api_schemas.quantities import Count, Decibels, Precision


class ScenarioRequest(DeploymentFields):
    """A request for one drop of a scenario of 3GPP TR 38.901, for use in your own simulator."""

    scenario: Scenario
    """The scenario and its options."""
    hexagonal: Hexagonal | None = None
    """A hexagonal layout of sites. The default is the scenario's own layout."""
    sectors: list[Sector] | None = items(None)
    """The sectors of your own layout, in place of `hexagonal`. A sector's downtilt is electrical, or mechanical if the
    pattern cannot be steered."""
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
    factor: Factor | None = None
    """This makes a file hold the factors F_BS and F_MS in place of R_BS and R_MS. F_BS is the factor of the part that
    fades, which is R_BS without its LOS component `direct_BS`. JSON ignores it."""
    precision: Precision = "double"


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
