"""These are the request and the result of /v1/coverage."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.cell import GroundUser, Height
from api_schemas.network import NetworkFields, NetworkRequest, PlacedSector
from api_schemas.quantities import Downtilt, Length


class CoverageGrid(Block):
    """A regular grid of outdoor points over the sectors. It begins at their lowest x and y less the margin, and x runs
    fastest. A point within 1 m of a mast is evaluated 1 m east of that mast."""

    step_m: Length
    """The distance between neighbouring points, in metres."""
    margin_m: Annotated[float, Field(ge=0, le=1e9)] = 500.0
    """How far the grid reaches beyond the outermost sectors, in metres. Default 500."""
    height_m: Height = 1.5
    """The height of the points above the ground, in metres. Default 1.5."""


class TiltSearch(Block):
    """A search for the downtilt of each sector that gives the highest `fair_rate_bits`."""

    downtilts_deg: list[Downtilt] = items()
    """The downtilts that a sector may get, in degrees. They are of the kind that `tilt` names."""


class CoverageRequest(NetworkFields):
    """A request for the mean gains of a network at many points, and optionally for the best downtilt of each sector."""

    USER_FORMS: ClassVar[tuple[str, ...]] = ("users", "drop", "grid")
    LISTS_LIMITED_AS: ClassVar[dict[str, str]] = {"users": "points"}
    LIKELY_MISTAKES: ClassVar[dict[str, str]] = dict.fromkeys(
        NetworkRequest.model_fields.keys() - NetworkFields.model_fields.keys(),
        "a map needs only mean gains, so leave it out; for rates, send it to /v1/network",
    ) | {"downtilts_deg": "send optimize.downtilts_deg to search among them, or give the sectors their downtilts"}

    users: list[GroundUser] | None = items(None)
    """The positions of the points. Send this, `drop` or `grid`."""
    grid: CoverageGrid | None = None
    """A regular grid of points, in place of `users`."""
    optimize: TiltSearch | None = None
    """This chooses a downtilt for each sector that has none of its own, of the kind that `tilt` names. By default the
    sectors stay as they are."""

    @model_validator(mode="after")
    def _has_a_sector_to_tilt(self) -> Self:
        if self.optimize is None:
            return self
        if self.listed_sectors and not any(map(self.follows_sweep, self.listed_sectors)):
            refuse(
                "optimize",
                f"every sector has its own {self.tilt} downtilt, so none is free; leave out {self.tilt}_downtilt_deg "
                "and downtilt_deg in the sectors to optimise, or send the other tilt",
            )
        self.check_sweep("optimize.downtilts_deg")
        return self


class TiltOptimization(Result):
    """What a downtilt for each sector gains over the best downtilt for all."""

    common_downtilt_deg: float
    """The best single downtilt for all the free sectors, in degrees."""
    common_fair_rate_bits: float
    """The fair rate at that downtilt, in bit/s/Hz."""
    gain: float
    """The ratio of `fair_rate_bits` to `common_fair_rate_bits`."""
    checked_gain: float
    """The same ratio if both choices are made on the points 0, 2, 4, … and judged on the others. It tells how much of
    the gain other users would see."""


class CoverageResult(Answer):
    """The coverage of a network. Each list of numbers has one entry for each point."""

    sectors: list[PlacedSector]
    """The sectors of the network, with any downtilts that `optimize` chose. They can be sent to /v1/network."""
    x_m: list[float]
    """The x coordinate of each point, in metres."""
    y_m: list[float]
    """The y coordinate of each point, in metres."""
    serving_sectors: list[int]
    """The index of each point's strongest sector, counted from 0."""
    coupling_gain_db: list[float]
    """The coupling gain from that sector, in dB: the mean antenna gain of a port, minus all losses. It is no lower than
    -300."""
    geometry_db: list[float]
    """The geometry factor, in dB: the mean power from the serving sector, divided by the mean power from all other
    sectors plus the noise. It is -300 at a point with no power."""
    grid_columns: int | None = None
    """The number of points along x, if the request has a `grid`."""
    grid_rows: int | None = None
    """The number of points along y, if the request has a `grid`."""
    fair_rate_bits: float
    """The proportional-fair rate in bit/s/Hz, if each sector shares its time evenly. It is the geometric mean of
    log2(1 + geometry) · (points / sectors) / (the points of the same sector), over the points that have power."""
    optimization: TiltOptimization | None = None
    """The gain of the search. It is present only if the request has `optimize`."""
