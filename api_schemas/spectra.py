"""Spectra: where power comes from, before the pattern."""

from typing import Literal, Self

from pydantic import model_validator

from api_schemas.base import Block, items, refuse
from api_schemas.distributions import AzimuthDistribution, ZenithDistribution
from api_schemas.quantities import Concentration, Power, Spread, ZenithAngle


class Cluster(Block):
    """One part of a mixture, with independent azimuth and zenith."""

    power: Power = 1.0
    """Linear. The powers of all clusters are scaled to sum to 1."""
    azimuth: AzimuthDistribution
    """The distribution of azimuth."""
    zenith: ZenithDistribution | None = None
    """The distribution of zenith. Left out, all power is at the horizon."""


class Ray(Block):
    """One plane wave."""

    power: Power = 1.0
    """Linear. The powers of all rays are scaled to sum to 1."""
    azimuth_deg: float
    """From +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """0 is up and 90 the horizon."""


class VonMisesFisher(Block):
    """A round cluster on the sphere, with density proportional to exp(kappa v·v₀)."""

    azimuth_deg: float
    """The azimuth of v₀."""
    zenith_deg: ZenithAngle
    """The zenith of v₀."""
    kappa: Concentration
    """The concentration; 0 is isotropic."""


class Cdl(Block):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    model: Literal["A", "B", "C", "D", "E"]
    """Which model. D and E have a line of sight."""
    side: Literal["departure", "arrival"]
    """Which end's angles."""
    azimuth_mean_deg: float | None = None
    """The wanted circular mean of azimuth. Default: the model's."""
    azimuth_spread_deg: Spread | None = None
    """The wanted circular spread of azimuth. Default: the model's."""
    zenith_mean_deg: ZenithAngle | None = None
    """The wanted circular mean of zenith. Default: the model's."""
    zenith_spread_deg: Spread | None = None
    """The wanted circular spread of zenith. Default: the model's."""


class Spectrum(Block):
    """Exactly one form: `azimuth` (with `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | None = None
    """The distribution of azimuth, independent of zenith."""
    zenith: ZenithDistribution | None = None
    """Goes with `azimuth`. Left out, all power is at the horizon: the 2D model."""
    clusters: list[Cluster] | None = items(None)
    """A mixture."""
    rays: list[Ray] | None = items(None)
    """Plane waves, as from a ray tracer."""
    von_mises_fisher: VonMisesFisher | None = None
    """A round cluster on the sphere."""
    cdl: Cdl | None = None
    """A standard 3GPP profile."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.azimuth is None or len(self.__pydantic_fields_set__) > 1 + (self.zenith is not None):
            self.require_one_of("azimuth", "clusters", "rays", "von_mises_fisher", "cdl")
            if self.zenith is not None:
                refuse("zenith", "goes only with azimuth; leave it out")
            if (parts := self.clusters or self.rays) and not any(part.power for part in parts):
                refuse("clusters" if self.clusters else "rays", "every power is zero; send some power above 0")
        return self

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
