"""Where the sectors and the users of a network are, and the 3GPP scenario around them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from api_schemas.base import Block, refuse
from api_schemas.cell import Height
from api_schemas.quantities import Coordinate, Count, Decibels, Downtilt, Length, Seed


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
    """Users spread evenly over the sites' hexagons, an office, or, with `sectors`, over a disc about the origin.

    They are at 1.5 m, unless a scenario puts them on floors.
    """

    users: Count
    """How many in all."""
    min_distance_m: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """From any mast. Default: 35, or a scenario's own."""
    radius_m: Length | None = None
    """Of the disc. Goes with `sectors`."""
    seed: Seed = 0
    """Any 64-bit integer. The same seed gives the same users."""


class Scenario(Block):
    """A scenario of 3GPP TR 38.901. It gives each link its state, its losses, and its clusters of rays."""

    type: Literal["uma", "umi", "rma", "indoor_open", "indoor_mixed"]
    """Urban macro, urban micro, rural macro, or an open or mixed office."""
    release: int = 16
    """Default 16. Or 19, which has much narrower spreads at the mast."""
    indoor_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """Of the users of a `drop`. Default: 0.8, but 0.5 in `rma`. Not in an office."""
    penetration: Literal["low", "high", "mixed", "legacy"] | None = None
    """The loss of buildings; with `mixed`, each user's is low or high. Default: `mixed`, but `rma` has only `low`."""
    line_of_sight: Literal["drawn", "always", "never"] = "drawn"
    """The state outside the building. Default `drawn`."""
    small_scale: bool = True
    """If false, a link is one ray along the direct path, as in 3GPP's large-scale calibration. Default true."""
    seed: Seed = 0
    """Any 64-bit integer. With the places of a site and a user, it decides their link. Default 0."""

    @property
    def is_office(self) -> bool:
        return self.type.startswith("indoor")

    @model_validator(mode="after")
    def _fits_type(self) -> Self:
        if self.release not in (16, 19):
            refuse("release", "is not offered; send 16, which 17 and 18 are taken to equal, or 19")
        for name in ("indoor_share", "penetration"):
            if self.is_office and getattr(self, name) is not None:
                refuse(name, "has no meaning in an office, where no link passes an outer wall; leave it out")
        if self.type == "rma" and self.penetration not in (None, "low"):
            refuse("penetration", "rma has only the low loss; send low, or leave it out")
        return self


class Layout(Block):
    """A request with the fields `scenario`, `hexagonal`, `sectors`, `users` and `drop`."""

    @model_validator(mode="after")
    def _one_layout(self) -> Self:
        scenario, hexagonal, sectors, users, drop = (
            self.__dict__[name] for name in ("scenario", "hexagonal", "sectors", "users", "drop")
        )
        self.require_one_of("users", "drop")
        if scenario is None or hexagonal is not None:
            self.require_one_of("hexagonal", "sectors")
        if drop is not None and sectors is not None and drop.radius_m is None:
            refuse(
                "drop.radius_m", "missing; with sectors, users are dropped on a disc of this radius about the origin"
            )
        if drop is not None and sectors is None and drop.radius_m is not None:
            refuse("drop.radius_m", "goes only with sectors, since other layouts have their own area; leave it out")
        if scenario is not None and scenario.indoor_share is not None and drop is None:
            refuse("scenario.indoor_share", "goes only with drop; give each listed user its own indoor")
        for index, user in enumerate(users or ()):
            if user.indoor and scenario is None:
                refuse(f"users.{index}.indoor", "needs a scenario, which has the buildings; send one, or leave it out")
            if user.indoor and scenario.is_office:
                refuse(f"users.{index}.indoor", "means behind an outer wall, which an office has not; leave it out")
        return self
