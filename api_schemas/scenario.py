"""Request and result of the route that gives a drop of a 3GPP scenario."""

from typing import Literal

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Result, items
from api_schemas.cell import CarrierGhz, GroundUser, Height
from api_schemas.layouts import Hexagonal, Layout, NetworkDrop, Scenario, Sector
from api_schemas.links import JointLink
from api_schemas.network import Place, PlacedSector
from api_schemas.quantities import Count, Decibels


class ScenarioRequest(Layout):
    """A drop of a scenario of 3GPP TR 38.901, for your own simulator."""

    scenario: Scenario
    """Which scenario."""
    hexagonal: Hexagonal | None = None
    """A regular layout. Default: the scenario's own."""
    sectors: list[Sector] | None = items(None)
    """Your own layout, in place of `hexagonal`. A sector's downtilt is electrical, or mechanical if the pattern has
    no tilt to steer."""
    users: list[GroundUser] | None = items(None)
    """Where the users are."""
    drop: NetworkDrop | None = None
    """Random users, in place of `users`."""
    carrier_ghz: CarrierGhz = 2.0
    """The carrier frequency."""
    bs_height_m: Height | None = None
    """Default: the scenario's own."""
    tx_power_dbm: Decibels = 46.0
    """The total transmit power of a sector."""
    noise_dbm: Decibels = -99.47
    """The noise power at a user."""
    array: AntennaArray | None = None
    """The antennas of every sector. Default: one isotropic port."""
    ms_array: AntennaArray | None = None
    """The antennas of every user, in the global frame. The files then hold R_MS; it changes nothing else."""
    strongest: Count = 1
    """How many sectors to list for each user."""
    include: list[Literal["clusters"]] | None = items(None)
    """With `clusters`, each link has its `link`. File routes ignore it."""


class ScenarioSector(PlacedSector):
    """A sector and its site."""

    site: int
    """Sites count from 0. The sectors of one site share their links."""


class ScenarioLink(Result):
    """From one sector to one user. The spreads are as drawn."""

    sector: int
    """Counted from 0."""
    distance_m: float
    """Along the ground."""
    line_of_sight: bool
    """Outside the building."""
    path_loss_db: float
    """With the loss of penetration."""
    shadowing_db: float
    """Positive for more power."""
    gain_db: float
    """The coupling gain: shadowing less path loss, plus 10 lg(tr R / ports). No lower than -300."""
    delay_spread_ns: float
    """The delay spread."""
    asd_deg: float
    """The spread of azimuth at the mast."""
    asa_deg: float
    """The spread of azimuth at the user."""
    zsd_deg: float
    """The spread of zenith at the mast."""
    zsa_deg: float
    """The spread of zenith at the user."""
    k_factor_db: float | None = None
    """Of a link with a direct ray."""
    link: JointLink | None = None
    """Its rays in the global frame, ready for the routes of a link. Give `bs_array` the sector's bearing."""


class ScenarioUser(Place):
    """A user and its strongest links."""

    indoor: bool
    """Whether it is inside a building."""
    geometry_db: float
    """The serving sector's mean gain over the sum of all others' plus the noise, and no lower than -300."""
    sir_db: float | None = None
    """The same without the noise. Left out if there is no interference."""
    links: list[ScenarioLink]
    """The strongest first, by `gain_db` plus the sector's power. The first one serves."""


class ScenarioResult(Answer):
    """The layout, and each user's links."""

    sectors: list[ScenarioSector]
    """A site's sectors follow one another."""
    users: list[ScenarioUser]
    """In the order of the request or the drop."""
