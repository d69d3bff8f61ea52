"""Request and result of the route that studies a whole network."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.base import Answer, Result, items, refuse
from api_schemas.cell import GroundStudy, GroundUser
from api_schemas.layouts import Hexagonal, Layout, NetworkDrop, Scenario, Sector
from api_schemas.multicell import PILOTS_OR_ERROR, BeamFields, SimulatedBound
from api_schemas.quantities import CsiError, Decibels, Seed
from api_schemas.simulation import SimulationSummary
from api_schemas.spectra import Spectrum


class NetworkRequest(BeamFields, GroundStudy, Layout):
    """Many sectors at each of some downtilts. A user is served by the sector from which it gets most power."""

    hexagonal: Hexagonal | None = None
    """A regular layout. Default with a `scenario`: its own."""
    sectors: list[Sector] | None = items(None)
    """Your own layout, in place of `hexagonal`. It has no wrap-around."""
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
    scenario: Scenario | None = None
    """In place of `spectrum`, `path_loss`, `line_of_sight` and the shadowing. It also has a layout of its own."""
    spectrum: Spectrum | None = None  # type: ignore[assignment]
    """Needed without a `scenario`. For a user at azimuth 0°, zenith 90°. Each mean moves with the user; a `cdl` mean
    left out is the user's."""
    shadow_fading_db: Decibels | None = None  # type: ignore[assignment]
    """A fixed loss for every user. Default: 6, but 0 with a `scenario`."""

    @model_validator(mode="after")
    def _one_propagation(self) -> Self:
        self.require_one_of(*(("scenario", "spectrum") if self.scenario else ("spectrum", "scenario")))
        for name in ("path_loss", "line_of_sight", "shadowing_std_db", "shadowing_seed") if self.scenario else ():
            if getattr(self, name) != type(self).model_fields[name].default:
                refuse(name, "cannot go with scenario, which has its own; leave it out")
        if self.csi_error and self.pilot_gain_db is not None:
            refuse("csi_error", PILOTS_OR_ERROR)
        for index, sector in enumerate(self.sectors or ()):
            if sector.downtilt_deg is not None:
                self.check_tilt(f"sectors.{index}.downtilt_deg")
        return self


class Place(Result):
    """A point above the ground plan."""

    x_m: float
    """Along +x."""
    y_m: float
    """Along +y."""
    height_m: float
    """Above the ground."""


class GroundPoint(Place):
    """A user, ready to send back in `users`."""

    indoor: bool | None = None
    """Whether it is inside a building."""


class PlacedSector(Place):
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
    coupling_gain_db: list[float] | None = None
    """Of the serving link: the mean gain of a port, less all losses. No lower than -300."""


class NetworkResult(Answer):
    """The layout, and its rates at each downtilt."""

    sectors: list[PlacedSector]
    """A site's sectors follow one another. Sent back in place of `hexagonal`, they have no wrap-around."""
    users: list[GroundPoint]
    """In the order of the request or the drop."""
    best_downtilt_deg: float
    """The downtilt of the highest mean rate."""
    sweep: list[NetworkPoint]
    """In the order of `downtilts_deg`."""
