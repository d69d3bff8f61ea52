"""These blocks describe angular power spectra, which give the directions of the power before any antenna pattern."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import model_validator

from api_schemas.apertures import Distance
from api_schemas.base import Block, items, refuse
from api_schemas.distributions import AzimuthDistribution, ZenithDistribution
from api_schemas.quantities import Concentration, Power, PowerDb, Spread, ZenithAngle


class Weighted(Block):
    """The base of a component of a mixture, whose power is either linear or in dB."""

    @model_validator(mode="after")
    def _one_power(self) -> Self:
        if {"power", "power_db"} <= self.__pydantic_fields_set__:
            refuse("power_db", "cannot go with power; send only one of them")
        return self


class Cluster(Weighted):
    """One cluster of a mixture. Its azimuth and its zenith angle are independent."""

    power: Power | None = None
    """The linear power of the cluster. Default 1. The powers of all clusters are scaled to sum to 1, unless
    `absolute_power` is set."""
    azimuth: AzimuthDistribution
    """The distribution of the cluster's power over azimuth."""
    zenith: ZenithDistribution | None = None
    """The distribution of the cluster's power over the zenith angle. By default all power is at the horizon."""
    power_db: PowerDb | None = None
    """The power of the cluster in dB, in place of the linear `power`."""
    distance: Distance | None = None
    """The distance of the cluster's scatterers from the array. By default they are in the far field."""


class Ray(Weighted):
    """One ray, which is a plane wave unless it has a `distance`."""

    power: Power | None = None
    """The linear power of the ray. Default 1. The powers of all rays are scaled to sum to 1, unless `absolute_power` is
    set."""
    azimuth_deg: float
    """The azimuth of the ray, in degrees from +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """The zenith angle of the ray, in degrees: 0 is straight up and 90 is the horizon. Default 90."""
    power_db: PowerDb | None = None
    """The power of the ray in dB, in place of the linear `power`."""
    distance: Distance | None = None
    """The distance of the ray's source from the array. By default it is in the far field."""


class VonMisesFisher(Block):
    """A circular cluster on the sphere. Its density in the direction v is proportional to exp(kappa v·v₀)."""

    azimuth_deg: float
    """The azimuth of the mean direction v₀, in degrees from +x towards +y."""
    zenith_deg: ZenithAngle
    """The zenith angle of the mean direction v₀, in degrees: 0 is straight up and 90 is the horizon."""
    kappa: Concentration
    """The concentration κ. A value of 0 gives an isotropic spectrum."""


CdlModel = Literal["A", "B", "C", "D", "E"]


class CdlAngles(Block):
    """The means and spreads to which the angles at one end of a CDL model are scaled, as in clause 7.7.5.1 of 3GPP TR
    38.901."""

    azimuth_mean_deg: float | None = None
    """The wanted circular mean of the azimuth, in degrees. The default is the model's own."""
    azimuth_spread_deg: Spread | None = None
    """The wanted circular spread of the azimuth, in degrees. The default is the model's own."""
    zenith_mean_deg: ZenithAngle | None = None
    """The wanted circular mean of the zenith angle, in degrees. The default is the model's own."""
    zenith_spread_deg: Spread | None = None
    """The wanted circular spread of the zenith angle, in degrees. The default is the model's own."""


class Cdl(CdlAngles):
    """One end of a clustered delay line model of 3GPP TR 38.901, with its angles scaled as in clause 7.7.5.1."""

    model: CdlModel
    """The letter of the CDL model. D and E have a line-of-sight component."""
    side: Literal["departure", "arrival"]
    """The end of the link whose angles are used: `departure` is the base station, and `arrival` is the mobile
    station."""


class Spectrum(Block):
    """An angular power spectrum, before any antenna pattern. Send exactly one form: `azimuth` (with an optional
    `zenith`), `clusters`, `rays`, `von_mises_fisher` or `cdl`."""

    azimuth: AzimuthDistribution | None = None
    """The distribution of power over azimuth, which is independent of the zenith angle."""
    zenith: ZenithDistribution | None = None
    """The distribution of power over the zenith angle, which goes with `azimuth`. By default all power is at the
    horizon, which is the 2D model."""
    clusters: list[Cluster] | None = items(None)
    """The clusters of a mixture, each with its own power and distributions."""
    rays: list[Ray] | None = items(None, min_length=0)
    """The discrete rays of the spectrum, as a ray tracer gives them. An empty list with no other form is a blocked
    user, who receives no power."""
    von_mises_fisher: VonMisesFisher | None = None
    """A von Mises-Fisher distribution, which is one circular cluster on the sphere."""
    cdl: Cdl | None = None
    """One end of a clustered delay line (CDL) model of 3GPP."""
    absolute_power: bool | None = None
    """Whether to keep the powers of `rays` or `clusters` as they are, so that they can include the path loss. Default
    false, which scales them to sum to 1."""
    distance: Distance | None = None
    """The distance of the scatterers from the array, which goes with `azimuth`. By default they are in the far
    field."""

    @classmethod
    def restore_empty(cls, data: dict[str, Any], given: dict[str, Any]) -> None:
        """Keep `rays: []` if no other form is given, since it then means a blocked user.

        Together with another form, it is how some languages leave a field out.
        """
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
            if self.distances() and any(block.a is not None for _, block in self.distributions()):
                self.refuse_distance("", "cannot go with Fourier coefficients; send named distributions, or")
        return self

    def distances(self) -> list[tuple[str, Distance]]:
        """Return every distance that was given, with its dotted path below this block."""
        distances = [("distance", self.distance)] if self.distance else []
        name = "clusters" if self.clusters else "rays"
        components: Sequence[Cluster | Ray] = self.clusters or self.rays or ()
        for index, component in enumerate(components):
            if component.distance:
                distances.append((f"{name}.{index}.distance", component.distance))
        return distances

    def refuse_distance(self, path: str, why: str) -> None:
        """Refuse any distance in this spectrum, where only plane waves are allowed.

        `path` is the dotted path of this block. The message is `why`, followed by "leave it out".
        """
        for below, _ in self.distances():
            refuse(f"{path}{below}", f"{why} leave it out")

    def distributions(self) -> list[tuple[str, AzimuthDistribution | ZenithDistribution]]:
        """Return every distribution that was given, with its dotted path below this block."""
        holders: list[tuple[str, Spectrum | Cluster]] = [("", self)]
        holders += [(f"clusters.{index}.", cluster) for index, cluster in enumerate(self.clusters or ())]
        return [
            (path + name, distribution)
            for path, holder in holders
            for name, distribution in (("azimuth", holder.azimuth), ("zenith", holder.zenith))
            if distribution is not None
        ]
