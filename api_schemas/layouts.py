"""These blocks place the sectors and the users of a network, and choose its 3GPP scenario."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from api_schemas.base import Block, quoted, refuse
from api_schemas.cell import Height
from api_schemas.quantities import Coordinate, Count, Decibels, Downtilt, Length, Seed, TiltKind


class Hexagonal(Block):
    """A layout of sites on a hexagonal grid that is centred on the origin."""

    rings: Annotated[int, Field(ge=0, le=50)]
    """The number of rings of sites around the central site. One ring gives 7 sites, and two give 19."""
    site_distance_m: Length
    """The distance between neighbouring sites, in metres."""
    sectors: Annotated[int, Field(ge=1, le=12)] = 3
    """The number of sectors at each site. Their bearings are equally spaced, starting from 0°. Default 3."""
    wrap_around: bool = True
    """Whether each link uses the nearest of a site and its six wrap-around images, so that no site is at the edge.
    Default true."""


class Square(Block):
    """A layout of sites in a square that is centred on the origin. Each site has one sector, with the bearing 0°."""

    side_m: Length
    """The length of a side of the square, in metres."""
    sites: Annotated[int, Field(ge=1, le=100_000)]
    """The number of sites. On a grid it must be a square number, such as 16."""
    placement: Literal["random", "grid"] = "random"
    """This says where the sites stand. With `random` (the default), they are uniform over the square. With `grid`, they
    are at the centres of n × n cells, row by row from the corner with the lowest x and y."""
    seed: Seed = 0
    """The seed of the random sites, which is any 64-bit integer. Default 0."""
    wrap_around: bool = True
    """Whether each link uses the nearest of a site and its eight wrap-around images, so that no site is at the edge.
    Default true."""

    @model_validator(mode="after")
    def _fills_the_grid(self) -> Self:
        per_row = math.isqrt(self.sites)
        if self.placement == "grid" and per_row**2 != self.sites:
            refuse(
                "sites", f"a grid has n × n sites; send a square number, such as {per_row**2} or {(per_row + 1) ** 2}"
            )
        return self


class Sector(Block):
    """A sector, which is one antenna array at a site."""

    x_m: Coordinate
    """The site's x coordinate on the ground, in metres."""
    y_m: Coordinate
    """The site's y coordinate on the ground, in metres."""
    bearing_deg: float = 0.0
    """The bearing of the sector, in degrees from +x towards +y. With x east and y north, it is 90° minus the compass
    azimuth. It is added to the array's own bearing. Default 0."""
    height_m: Height | None = None
    """The height of the array above the ground, in metres. The default is `bs_height_m`."""
    downtilt_deg: Downtilt | None = None
    """A downtilt in degrees that this sector keeps throughout the sweep. It is of the kind that the request's `tilt`
    names. A sector that has no downtilt of that kind follows the sweep."""
    tx_power_dbm: Decibels | None = None
    """The total transmit power of this sector, in dBm. The default is the request's `tx_power_dbm`."""
    array: Annotated[int, Field(ge=0, le=2**31 - 1)] = 0
    """The index of the sector's array in `arrays`, counted from 0. Default 0."""
    electrical_downtilt_deg: Downtilt | None = None
    """The sector's electrical downtilt in degrees, which replaces that of the pattern. A pattern that cannot be
    steered, such as a vendor's file, already holds its electrical downtilt and ignores this one."""
    mechanical_downtilt_deg: Downtilt | None = None
    """The sector's mechanical downtilt in degrees, which replaces that of the array's orientation."""
    name: str | None = None
    """The sector's name, which is any text. It is returned with the sector, and messages use it."""
    site: int | None = None
    """This is ignored. It is accepted so that the `sectors` of /v1/scenario can be sent back."""

    @field_validator("name")
    @classmethod
    def _can_be_encoded(cls, name: str | None) -> str | None:
        if name and any("\ud800" <= character <= "\udfff" for character in name):
            refuse("", "has half of a surrogate pair, which is no Unicode character; send the text in UTF-8")
        return name

    @property
    def quoted_name(self) -> str:
        """The name as a message shows it, in quotation marks and on one line. It is empty if there is no name."""
        return quoted(self.name) if self.name else ""

    def own_downtilt_deg(self, kind: TiltKind, swept: TiltKind) -> float | None:
        """Return the sector's downtilt of this `kind`, if it has one. `downtilt_deg` is of the kind that is `swept`."""
        if kind == swept and self.downtilt_deg is not None:
            return self.downtilt_deg
        return self.electrical_downtilt_deg if kind == "electrical" else self.mechanical_downtilt_deg


class NetworkDrop(Block):
    """A random drop of users, uniform over the hexagons of the sites, a square or an office. With listed `sectors`,
    it is uniform over a disc.

    The users are at a height of 1.5 m, unless a scenario gives them another.
    """

    users: Count
    """The number of users in the whole network."""
    min_distance_m: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """The smallest distance of a user from any site along the ground, in metres. The default is 35, or the scenario's
    own value."""
    radius_m: Length | None = None
    """The radius of the disc, in metres. It is required with `sectors`, and not allowed otherwise."""
    seed: Seed = 0
    """The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and NumPy, the
    same seed gives the same users. Default 0."""
    first_user: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    """The number of the seed's users to skip. A seed gives an endless list of users, so a large drop can be split over
    several requests. By default none are skipped."""
    centre_x_m: Coordinate = 0.0
    """The x coordinate of the centre of the disc, in metres. Only a drop with `sectors` has a disc. Default 0."""
    centre_y_m: Coordinate = 0.0
    """The y coordinate of the centre of the disc, in metres. Default 0."""


class Scenario(Block):
    """A scenario of 3GPP TR 38.901. It gives each link its line-of-sight (LOS) state, its losses and its clusters of
    rays."""

    type: Literal["uma", "umi", "rma", "indoor_open", "indoor_mixed"]
    """The environment: urban macro, urban micro, rural macro, an open office or a mixed office."""
    release: int = 16
    """The 3GPP release, which is 16 (the default) or 19. Release 19 has much narrower angular spreads at the base
    station."""
    indoor_share: Annotated[float, Field(ge=0, le=1)] | None = None
    """The share of the users of a `drop` who are indoors. The default is 0.8, but 0.5 in `rma`. It is not allowed in an
    office."""
    penetration: Literal["low", "high", "mixed", "legacy"] | None = None
    """The model of the building penetration loss. With `mixed`, each user has either the low or the high loss. The
    default is `mixed`, but `rma` has only `low`. It is not allowed in an office."""
    line_of_sight: Literal["drawn", "always", "never"] = "drawn"
    """The line-of-sight (LOS) state of the outdoor part of each link. With `drawn` (the default), it is random with the
    scenario's LOS probability."""
    small_scale: bool = True
    """Whether each link has clusters of rays. If false, a link is one ray in the LOS direction, as in 3GPP's
    large-scale calibration. Default true."""
    seed: Seed = 0
    """The seed of the random numbers, which is any 64-bit integer. Together with the positions of a site and a user, it
    determines their link, for given releases of mimocorr and NumPy. Default 0."""
    spatial_consistency: bool = False
    """Whether the loss and the clusters of a link change smoothly as its user moves, as in clause 7.6.3.1 of TR 38.901.
    If false (the default), users at different spots have independent clusters, however close they are."""
    shadowing: bool = True
    """Whether the links have shadow fading. If false, it is 0 dB and nothing else changes. Default true."""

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
