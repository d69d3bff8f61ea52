"""These are the request and the result of /v1/network."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Result, items, refuse
from api_schemas.cell import NO_TILT_TO_STEER, GroundFields, GroundUser, SweepFields
from api_schemas.deployment import DeploymentFields
from api_schemas.layouts import Hexagonal, NetworkDrop, Scenario, Sector, Square
from api_schemas.multicell import SimulatedBound
from api_schemas.quantities import CsiError, Decibels, Seed, TiltKind
from api_schemas.schemes import Feature, SchemeFields
from api_schemas.simulation import SimulationSummary
from api_schemas.spectra import Spectrum


class NetworkFields(GroundFields, DeploymentFields):
    """The layout, the arrays and the propagation of a network, which /v1/network and /v1/coverage share."""

    array: AntennaArray | None = None  # type: ignore[assignment]
    """The antenna array of every sector. The antenna gain is that of its pattern. Send either this or `arrays`."""
    hexagonal: Hexagonal | None = None
    """A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its default
    layout."""
    square: Square | None = None
    """A square with sites at random or on a grid, in place of `hexagonal`."""
    sectors: list[Sector] | None = items(None)
    """The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around."""
    users: list[GroundUser] | None = items(None)
    """The positions of the users. Send either this or `drop`."""
    drop: NetworkDrop | None = None
    """A random drop of users, in place of `users`."""
    shadowing_std_db: Annotated[float, Field(ge=0, le=30)] = 0.0
    """The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of a site and a user, and
    it is the same at every downtilt. Default 0."""
    shadowing_seed: Seed = 0
    """The seed of the shadowing, which is any 64-bit integer. Default 0."""
    scenario: Scenario | None = None
    """A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the shadowing. It also
    gives a default layout."""
    spectrum: Spectrum | None = None  # type: ignore[assignment]
    """The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a `scenario`. Each
    mean is shifted to the direction of each user. A `cdl` mean that is left out is the user's direction."""
    shadow_fading_db: Decibels | None = None  # type: ignore[assignment]
    """A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0 with a `scenario`."""

    @model_validator(mode="after")
    def _one_propagation(self) -> Self:
        self.require_one_of(*(("scenario", "spectrum") if self.scenario else ("spectrum", "scenario")))
        for name in ("path_loss", "log_distance", "line_of_sight", "shadowing_std_db", "shadowing_seed"):
            if self.scenario and getattr(self, name) != type(self).model_fields[name].default:
                refuse(name, "cannot go with scenario, which has its own; leave it out")
        return self

    @model_validator(mode="after")
    def _has_arrays_that_can_be_tilted(self) -> Self:
        self.require_one_of("array", "arrays")
        for index, sector in enumerate(self.listed_sectors):
            if sector.downtilt_deg is not None and not self._can_tilt(sector.array):
                self.refuse_sector(index, "downtilt_deg", NO_TILT_TO_STEER)
        return self

    def tilt_kind(self, array: AntennaArray | None) -> TiltKind:
        return self.tilt

    def _can_tilt(self, array_index: int) -> bool:
        array = self.array_at(array_index)
        return self.tilt == "mechanical" or (array is not None and array.steerable)

    def follows_sweep(self, sector: Sector) -> bool:
        """Return whether a `sector` has no downtilt of its own of the kind that `tilt` names."""
        return sector.own_downtilt_deg(self.tilt, self.tilt) is None

    def check_sweep(self, field: str) -> None:
        """Refuse the downtilts in `field` if they would steer a pattern that cannot be steered."""
        if not self.listed_sectors and not self._can_tilt(0):
            refuse(field, NO_TILT_TO_STEER)
        for index, sector in enumerate(self.listed_sectors):
            if self.follows_sweep(sector) and not self._can_tilt(sector.array):
                name = f" ({sector.quoted_name})" if sector.name else ""
                hint = "or give that sector the electrical_downtilt_deg that its pattern has"
                refuse(field, f"in sector {index}{name}, {NO_TILT_TO_STEER}; {hint}")


class NetworkRequest(SchemeFields, SweepFields, NetworkFields):
    """A request for the rates in a network of many sectors, at one or more downtilts. A user's own sector is the one
    from which it receives the most power."""

    csi_error: CsiError = 0.0
    """The error τ of every user's channel estimate, if there are no pilots. The estimate is √(1 - τ²) times the channel
    plus τ times an independent one, so 0 is perfect knowledge of the channel and 1 is none. Default 0."""
    ms_tx_power_dbm: Decibels = 23.0
    """A user's full transmit power in dBm, for the uplink, for `pilots` and for the beams that allow for it. A sector
    has the same noise as a user. Default 23."""

    @model_validator(mode="after")
    def _schemes_fit_the_sectors(self) -> Self:
        if self.downtilts_deg is not None:
            self.check_sweep("downtilts_deg")
        if self.csi_error:
            self.refuse_csi_error("csi_error")
        if self.cooperation is not None and (unequal := self.unequal_ports()):
            field, counts = unequal
            refuse(field, f"{counts}, which cannot go with cooperation; send arrays with equal ports")
        for index, sector in enumerate(self.listed_sectors):
            if sector.tx_power_dbm not in (None, self.tx_power_dbm):
                features = Feature.PILOTS, Feature.UPLINK, Feature.COOPERATION, Feature.MMSE
                hint = ", where a user's power is relative to one power for all sectors; leave it out"
                self.refuse_beside(f"sectors.{index}.tx_power_dbm", features, hint)
        return self


class GroundPosition(Result):
    """A position on the ground, with a height."""

    x_m: float
    """The x coordinate on the ground, in metres."""
    y_m: float
    """The y coordinate on the ground, in metres."""
    height_m: float
    """The height above the ground, in metres."""


class GroundPoint(GroundPosition):
    """The position of a user, which can be sent back in `users`."""

    indoor: bool | None = None
    """Whether the user is inside a building."""


class PlacedSector(GroundPosition):
    """A sector with every field that it was sent with, so that it can be sent back in `sectors`."""

    bearing_deg: float
    """The bearing of the sector, in degrees from +x towards +y. It does not include the array's own bearing."""
    downtilt_deg: float | None = None
    """The downtilt that the sector keeps throughout a sweep, in degrees, if it was sent."""
    tx_power_dbm: float | None = None
    """The sector's own transmit power in dBm, if it was sent."""
    array: int | None = None
    """The index of the sector's array in `arrays`. Only listed sectors have it."""
    electrical_downtilt_deg: float | None = None
    """The sector's electrical downtilt in degrees, if it was sent or if `optimize` chose it."""
    mechanical_downtilt_deg: float | None = None
    """The sector's mechanical downtilt in degrees, if it was sent or if `optimize` chose it."""
    name: str | None = None
    """The sector's name, if it was sent."""


class NetworkPoint(Result):
    """The rates of a network at one downtilt. Each list has one entry for each user."""

    downtilt_deg: float
    """The downtilt of this point of the sweep, in degrees. With no sweep, it is that of the first array."""
    mean_rate_bits: float
    """The mean rate of the users, in bit/s/Hz."""
    median_rate_bits: float
    """The median rate of the users, in bit/s/Hz."""
    edge_rate_bits: float
    """The cell-edge rate in bit/s/Hz, which is the 5th percentile of the users' rates."""
    serving_sectors: list[int]
    """The index of the sector that is each user's own, counted from 0. With `cooperation`, other sectors join it."""
    rates_bits: list[float]
    """The rate of each user in bit/s/Hz, of the kind that `rate` names."""
    geometry_db: list[float]
    """The geometry factor of each user, in dB: the mean power from the serving sector, divided by the mean power from
    all other sectors plus the noise. It is no lower than -300."""
    monte_carlo: SimulatedBound | None = None
    """The simulated rates, averaged over the users. They are present only if the request has `monte_carlo`."""
    simulation: SimulationSummary | None = None
    """The standard error that the simulation achieved, and the realizations that it took. It is present only if the
    request has `simulate`, or implies it."""
    coupling_gain_db: list[float] | None = None
    """The coupling gain of each user's serving link, in dB: the mean antenna gain of a port, minus all losses. It is no
    lower than -300."""
    transmit_powers: list[float] | None = None
    """Each user's transmit power in the uplink, or the total mean power of its beams in the downlink. It is linear, and
    relative to a sector's full power."""
    serving_counts: list[int] | None = None
    """The number of sectors that serve each user."""


class NetworkResult(Answer):
    """The sectors and the users of a network, and their rates at each downtilt."""

    sectors: list[PlacedSector]
    """The sectors of the network, in which those of one site follow one another. If they are sent back in place of
    `hexagonal` or `square`, they have no wrap-around."""
    users: list[GroundPoint]
    """The users, in the order of the request or of the drop."""
    best_downtilt_deg: float
    """The downtilt that gives the highest mean rate, in degrees."""
    sweep: list[NetworkPoint]
    """The rates at each downtilt, in the order of `downtilts_deg`."""
