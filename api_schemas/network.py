"""Request and result of the route that studies a whole network."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.cell import GroundStudy, GroundUser, Height
from api_schemas.multicell import PILOTS_OR_ERROR, BeamFields, SimulatedBound
from api_schemas.quantities import Coordinate, Count, CsiError, Decibels, Downtilt, Length, Seed
from api_schemas.simulation import SimulationSummary


class Hexagonal(Block):
    """Sites on a hexagonal grid about the origin."""

    rings: Annotated[int, Field(ge=0, le=50)]
    """Around the central site: 1 gives 7 sites, and 2 gives 19."""
    site_distance_m: Length
    """Between neighbours."""
    sectors: Annotated[int, Field(ge=1, le=12)] = 3
    """At each site, at equal steps of bearing from 0."""
    wrap_around: bool = True
    """Each link uses the nearest of a site and its six images, so that no site is at the edge."""


class Sector(Block):
    """One array on a mast."""

    x_m: Coordinate
    """Along +x."""
    y_m: Coordinate
    """Along +y."""
    bearing_deg: float = 0.0
    """From +x towards +y. It adds to the array's own."""
    height_m: Height | None = None
    """Default: `bs_height_m`."""
    downtilt_deg: Downtilt | None = None
    """Holds through the sweep. Left out, the sector follows the sweep."""
    tx_power_dbm: Decibels | None = None
    """Default: the network's."""


class NetworkDrop(Block):
    """Users at 1.5 m, spread evenly over the sites' hexagons or, with `sectors`, over a disc about the origin."""

    users: Count
    """How many in all."""
    min_distance_m: Annotated[float, Field(ge=0, le=1e9)] = 35.0
    """From any mast."""
    radius_m: Length | None = None
    """Of the disc. Goes with `sectors`."""
    seed: Seed = 0
    """Any 64-bit integer. The same seed gives the same users."""


class NetworkRequest(BeamFields, GroundStudy):
    """Many sectors at each of some downtilts. A user is served by the sector from which it gets most power."""

    hexagonal: Hexagonal | None = None
    """A regular layout."""
    sectors: list[Sector] | None = items(None)
    """Your own layout, in place of `hexagonal`."""
    users: list[GroundUser] | None = items(None)
    """Where the users are."""
    drop: NetworkDrop | None = None
    """Random users, in place of `users`."""
    csi_error: CsiError = 0.0
    """τ of every user, without pilots: 0 is perfect knowledge of the channel and 1 is none."""
    shadowing_std_db: Annotated[float, Field(ge=0, le=30)] = 0.0
    """Of log-normal shadowing: one draw for each site and user, the same at every downtilt."""
    shadowing_seed: Seed = 0
    """Any 64-bit integer."""

    @model_validator(mode="after")
    def _one_layout(self) -> Self:
        self.require_one_of("hexagonal", "sectors")
        if self.csi_error and self.pilot_gain_db is not None:
            refuse("csi_error", PILOTS_OR_ERROR)
        if self.drop is not None and self.sectors is not None and self.drop.radius_m is None:
            refuse(
                "drop.radius_m", "missing; with sectors, users are dropped on a disc of this radius about the origin"
            )
        if self.drop is not None and self.sectors is None and self.drop.radius_m is not None:
            refuse("drop.radius_m", "goes only with sectors, since hexagons have their own area; leave it out")
        for index, sector in enumerate(self.sectors or ()):
            if sector.downtilt_deg is not None:
                self.check_tilt(f"sectors.{index}.downtilt_deg")
        return self


class GroundPoint(Result):
    """A point above the ground plan."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""


class PlacedSector(GroundPoint):
    """A sector, ready to send back in `sectors`."""

    bearing_deg: float
    """From +x towards +y, before the array's own."""


class NetworkPoint(Result):
    """Rates in bit/s/Hz at one downtilt. Each list has an entry for each user."""

    downtilt_deg: float
    """The tilt that was swept."""
    mean_rate_bits: float
    """Over the users."""
    median_rate_bits: float
    """Over the users."""
    edge_rate_bits: float
    """The 5th percentile."""
    serving_sectors: list[int]
    """Counted from 0."""
    rates_bits: list[float]
    """The hardening bound."""
    geometry_db: list[float]
    """The serving sector's mean gain over the sum of all others' plus the noise, and no lower than -300."""
    monte_carlo: SimulatedBound | None = None
    """Of the mean over the users, if asked for."""
    simulation: SimulationSummary | None = None
    """With `simulate`: what the draws reached."""


class NetworkResult(Answer):
    """The layout, and its rates at each downtilt."""

    sectors: list[PlacedSector]
    """A site's sectors follow one another."""
    users: list[GroundPoint]
    """In the order of the request or the drop."""
    best_downtilt_deg: float
    """The downtilt of the highest mean rate."""
    sweep: list[NetworkPoint]
    """In the order of `downtilts_deg`."""
