"""Spectra: where power comes from, before the pattern."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import model_validator

from api_schemas.apertures import Distance
from api_schemas.base import Block, items, refuse
from api_schemas.distributions import AzimuthDistribution, ZenithDistribution
from api_schemas.quantities import Concentration, Power, PowerDb, Spread, ZenithAngle


class Weighted(Block):
    """A part of a mixture, whose power is linear or in dB."""

    @model_validator(mode="after")
    def _one_power(self) -> Self:
        if {"power", "power_db"} <= self.__pydantic_fields_set__:
            refuse("power_db", "cannot go with power; send only one of them")
        return self


class Cluster(Weighted):
    """One part of a mixture, with independent azimuth and zenith."""

    power: Power | None = None
    """Linear. Default 1. The powers of all clusters are scaled to sum to 1, unless `absolute_power` is set."""
    azimuth: AzimuthDistribution
    """The distribution of azimuth."""
    zenith: ZenithDistribution | None = None
    """The distribution of zenith. Left out, all power is at the horizon."""
    power_db: PowerDb | None = None
    """In place of `power`."""
    distance: Distance | None = None
    """Of its scatterers. Left out, they are in the far field."""


class Ray(Weighted):
    """One wave, which is plane unless it has a `distance`."""

    power: Power | None = None
    """Linear. Default 1. The powers of all rays are scaled to sum to 1, unless `absolute_power` is set."""
    azimuth_deg: float
    """From +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """0 is up and 90 the horizon."""
    power_db: PowerDb | None = None
    """In place of `power`."""
    distance: Distance | None = None
    """Of its source. Left out, that is in the far field."""


class VonMisesFisher(Block):
    """A round cluster on the sphere, with density proportional to exp(kappa v·v₀)."""

    azimuth_deg: float
    """The azimuth of v₀."""
    zenith_deg: ZenithAngle
    """The zenith of v₀."""
    kappa: Concentration
    """The concentration; 0 is isotropic."""


CdlModel = Literal["A", "B", "C", "D", "E"]


class CdlAngles(Block):
    """The angles at one end of a CDL model, scaled as in clause 7.7.5.1 of 3GPP TR 38.901."""

    azimuth_mean_deg: float | None = None
    """The wanted circular mean of azimuth. Default: the model's."""
    azimuth_spread_deg: Spread | None = None
    """The wanted circular spread of azimuth. Default: the model's."""
    zenith_mean_deg: ZenithAngle | None = None
    """The wanted circular mean of zenith. Default: the model's."""
    zenith_spread_deg: Spread | None = None
    """The wanted circular spread of zenith. Default: the model's."""


class Cdl(CdlAngles):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    model: CdlModel
    """Which model. D and E have a line of sight."""
    side: Literal["departure", "arrival"]
    """Which end's angles."""


class Spectrum(Block):
    """Exactly one form: `azimuth` (with `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | None = None
    """The distribution of azimuth, independent of zenith."""
    zenith: ZenithDistribution | None = None
    """Goes with `azimuth`. Left out, all power is at the horizon: the 2D model."""
    clusters: list[Cluster] | None = items(None)
    """A mixture."""
    rays: list[Ray] | None = items(None, least=0)
    """Plane waves, as from a ray tracer. An empty list, with no other form, is a blocked user."""
    von_mises_fisher: VonMisesFisher | None = None
    """A round cluster on the sphere."""
    cdl: Cdl | None = None
    """A standard 3GPP profile."""
    absolute_power: bool | None = None
    """Keep the powers of `rays` or `clusters` as they are, path loss included. Default false."""
    distance: Distance | None = None
    """Goes with `azimuth`: how far the scatterers are. Left out, they are in the far field."""

    @classmethod
    def restore_empty(cls, data: dict[str, Any], given: dict[str, Any]) -> None:
        """Beside another form, `rays: []` is how some languages leave a field out. Alone, it is a blocked user."""
        if data.get("rays") == [] and given.keys() <= {"absolute_power"}:
            given["rays"] = []

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.azimuth is None or len(self.__pydantic_fields_set__) > 1 + (self.zenith is not None):
            self.require_one_of("azimuth", "clusters", "rays", "von_mises_fisher", "cdl")
            if self.zenith is not None and self.azimuth is None:
                refuse("zenith", "goes only with azimuth; leave it out")
            if self.absolute_power and self.rays is None and self.clusters is None:
                refuse("absolute_power", "goes only with rays or clusters, which have powers; leave it out")
            if self.distance is not None and self.azimuth is None:
                refuse("distance", "goes only with azimuth; send it in each cluster or ray, or leave it out")
            if self.distances() and any(each.a is not None for _, each in self.distributions()):
                self.refuse_distance("", "cannot go with Fourier coefficients; send named distributions, or")
        return self

    def distances(self) -> list[tuple[str, Distance]]:
        """Every distance that was given, with its path below this block."""
        found = [("distance", self.distance)] if self.distance else []
        name = "clusters" if self.clusters else "rays"
        parts: Sequence[Cluster | Ray] = self.clusters or self.rays or ()
        return found + [(f"{name}.{k}.distance", part.distance) for k, part in enumerate(parts) if part.distance]

    def refuse_distance(self, path: str, why: str) -> None:
        """For a place that knows only plane waves. `path` leads to this block, and `why` leads up to "leave it out"."""
        for below, _ in self.distances():
            refuse(f"{path}{below}", f"{why} leave it out")

    def distributions(self) -> list[tuple[str, AzimuthDistribution | ZenithDistribution]]:
        """Every distribution that was given, with its path below this block."""
        holders: list[tuple[str, Spectrum | Cluster]] = [("", self)]
        holders += [(f"clusters.{index}.", cluster) for index, cluster in enumerate(self.clusters or ())]
        return [
            (path + name, distribution)
            for path, holder in holders
            for name, distribution in (("azimuth", holder.azimuth), ("zenith", holder.zenith))
            if distribution is not None
        ]
