"""A link in its three forms, and the route that returns its mean and covariance."""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from api_schemas.apertures import Distance
from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.correlation import LinkEnd
from api_schemas.quantities import Decibels, Matrix, Power, PowerDb, Xpr, ZenithAngle
from api_schemas.spectra import CdlAngles, CdlModel, Spectrum, Weighted
from api_schemas.wideband import Delay, DelayProfile, Lag, Motion

_FORMS = (("bs", "bs_matrix", "ms", "ms_matrix"), ("bs_array", "ms_array", "link"), ("preset",))
_ONE_FORM = "send one form: bs and ms (or their matrices), bs_array and ms_array with link, or preset"
_MOST_BEND = math.radians(0.01) * (1 + 1e-9)
"""Between a line of sight's departure and the opposite of its arrival, with room for rounding."""


class JointCluster(Weighted):
    """Paths that leave the base station under one spectrum, and reach the mobile station under another."""

    power: Power | None = None
    """Linear. Default 1. The powers of all clusters are scaled to sum to 1."""
    power_db: PowerDb | None = None
    """In place of `power`."""
    departure: Spectrum
    """At the base station."""
    arrival: Spectrum
    """At the mobile station."""
    delay_ns: Delay = 0.0
    """Of all its paths."""


class Direction(Block):
    """A direction in the global frame, pointing away from the array."""

    azimuth_deg: float
    """From +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """0 is up and 90 the horizon."""

    @property
    def vector(self) -> tuple[float, float, float]:
        azimuth, zenith = math.radians(self.azimuth_deg % 360), math.radians(self.zenith_deg)
        return math.sin(zenith) * math.cos(azimuth), math.sin(zenith) * math.sin(azimuth), math.cos(zenith)


class LineOfSight(Block):
    """A path that does not fade: the mean of the channel."""

    k_factor_db: Decibels | None = None
    """The Rice factor: its power over that of all clusters, before the patterns. Needed with `clusters` only."""
    departure: Direction
    """At the base station."""
    arrival: Direction
    """At the mobile station."""
    delay_ns: Delay = 0.0
    """On the same clock as the delays of the clusters."""
    distance: Distance | None = None
    """Between the centres of the two arrays, which makes the wave spherical. It is fixed, so it has no `to_` field."""

    @model_validator(mode="after")
    def _is_straight(self) -> Self:
        if self.distance is None:
            return self
        if self.distance.limits[0] != self.distance.limits[1]:
            refuse("distance", "a line of sight has one distance; leave out to_wavelengths and to_m")
        if math.dist(self.departure.vector, [-each for each in self.arrival.vector]) > _MOST_BEND:
            azimuth, zenith = (self.departure.azimuth_deg + 180) % 360, 180 - self.departure.zenith_deg
            refuse(
                "arrival",
                "with a distance, it must be opposite to the departure; "
                f"send an azimuth_deg of {azimuth:.8g} and a zenith_deg of {zenith:.8g}",
            )
        return self


class JointCdl(Block):
    """A clustered delay line model of 3GPP TR 38.901 as a whole. Each row of its table is a cluster."""

    model: CdlModel
    """Which model. D and E have a line of sight."""
    departure: CdlAngles | None = None
    """Moves and scales the angles at the base station."""
    arrival: CdlAngles | None = None
    """Moves and scales the angles at the mobile station."""
    delay_spread_ns: Delay | None = None
    """Multiplies the delays of the table. Needed for any lag in frequency."""


class JointLink(Block):
    """What lies between two arrays: `clusters`, a `line_of_sight` or both; or `cdl`."""

    clusters: list[JointCluster] | None = items(None)
    """Each ties a departure to an arrival."""
    line_of_sight: LineOfSight | None = None
    """Beside `clusters`, or alone for a link that does not fade."""
    cdl: JointCdl | None = None
    """A standard 3GPP model."""
    xpr_db: Xpr | None = None
    """The cross-polarisation ratio. Default: what the arrays state; else a CDL model's own; else 0."""
    normalize: bool = False
    """Scale the link until the mean power of an entry of H is 1."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (sight := self.line_of_sight) is None:
            if self.clusters is None and self.cdl is None:
                refuse("clusters", "missing; send clusters, a line_of_sight or both, or send cdl")
        elif self.cdl is not None:
            refuse("line_of_sight", "cannot go with cdl, since a CDL model has its own; leave it out, or send clusters")
        elif self.clusters is not None and sight.k_factor_db is None:
            refuse("line_of_sight.k_factor_db", "missing; send the power of the line of sight over that of clusters")
        elif self.clusters is None and sight.k_factor_db is not None:
            refuse("line_of_sight.k_factor_db", "has no clusters to compare with; leave it out, or send clusters too")
        if self.clusters is not None:
            self.require_one_of("clusters", "cdl")
        if self.clusters is not None and all(cluster.power == 0 for cluster in self.clusters):
            refuse("clusters", "every power is zero; give some cluster a power above 0")
        return self


class Preset(Block):
    """A downlink test matrix of 3GPP TS 36.101 and TS 38.101-4, annex B.2.3."""

    level: Literal["low", "medium", "medium_a", "high"]
    """How strong the correlation is."""
    bs_ports: Annotated[int, Field(ge=1, le=16)]
    """1, 2, 4 or 8; twice that if cross-polarised."""
    ms_ports: Annotated[int, Field(ge=1, le=16)]
    """1, 2, 4 or 8; twice that if cross-polarised."""
    cross_polarized: bool = False
    """Two slants at each element, the first slant's ports first. For `medium` and `high`."""

    @model_validator(mode="after")
    def _is_offered(self) -> Self:
        if self.cross_polarized and self.level not in ("medium", "high"):
            refuse("level", f"we do not offer a cross-polarised {self.level}; send medium or high")
        sizes = [elements * (1 + self.cross_polarized) for elements in (1, 2, 4, 8)]
        for name in ("bs_ports", "ms_ports"):
            if getattr(self, name) not in sizes:
                refuse(name, f"we do not offer a matrix of this size; send one of {', '.join(map(str, sizes))}")
        return self


class LinkForms(Block):
    """The fields that describe a link. Routes for one subcarrier and one instant ignore the delays and the motion."""

    NEEDS_LINK: ClassVar[bool] = True

    bs: LinkEnd | None = None
    """The base station, which transmits."""
    bs_matrix: Matrix | None = None
    """R_BS, in place of `bs`."""
    ms: LinkEnd | None = None
    """The mobile station."""
    ms_matrix: Matrix | None = None
    """R_MS, in place of `ms`."""
    bs_array: AntennaArray | None = None
    """The base station's antennas, for a joint `link`."""
    ms_array: AntennaArray | None = None
    """The mobile station's antennas, for a joint `link`."""
    link: JointLink | None = None
    """Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends."""
    preset: Preset | None = None
    """A 3GPP test matrix, in place of any arrays."""
    mean_matrix: Matrix | None = None
    """A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a `preset`."""
    delay_profile: DelayProfile | None = None
    """The delays of two ends or a `preset`. Left out, there is one tap at 0."""
    motion: Motion | None = None
    """Of the mobile station. Left out, nothing moves."""

    @property
    def forms(self) -> list[str]:
        """The first field that was sent of each form. A valid request has at most one."""
        return [given[0] for form in _FORMS if (given := [name for name in form if getattr(self, name) is not None])]

    @property
    def arrays(self) -> dict[str, AntennaArray]:
        """The arrays that were sent, by their paths in the request."""
        given = {f"{name}.array": end.array if end else None for name, end in (("bs", self.bs), ("ms", self.ms))}
        given |= {"bs_array": self.bs_array, "ms_array": self.ms_array}
        return {path: array for path, array in given.items() if array is not None}

    @property
    def has_delays(self) -> bool:
        """Only the delays of a CDL model have no default."""
        return self.link is None or self.link.cdl is None or self.link.cdl.delay_spread_ns is not None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if not (sent := self.forms) and not self.NEEDS_LINK:
            return self
        if len(sent) > 1:
            refuse(sent[1], f"cannot go with {sent[0]}; {_ONE_FORM}")
        if not sent:
            refuse("bs", f"missing; {_ONE_FORM}")
        if sent[0] in _FORMS[0]:
            self.require_one_of("bs", "bs_matrix")
            self.require_one_of("ms", "ms_matrix")
        elif sent[0] in _FORMS[1] and (missing := [name for name in _FORMS[1] if getattr(self, name) is None]):
            refuse(missing[0], "missing; a joint link needs bs_array, ms_array and link")
        if self.link is not None and self.mean_matrix is not None:
            refuse("mean_matrix", "cannot go with link; send link.line_of_sight, or send two ends or a preset")
        if self.link is not None and self.delay_profile is not None:
            refuse("delay_profile", "cannot go with link; give its clusters a delay_ns, or its cdl a delay_spread_ns")
        return self

    def check_delays(self) -> None:
        """Refuse a link that cannot give a lag in frequency."""
        if not self.has_delays:
            refuse("link.cdl.delay_spread_ns", "missing; a lag in frequency needs the delays, so send it, such as 300")

    def check_paths(self, field: str) -> None:
        """Refuse a link that the paper's parametric channel cannot draw."""
        if self.mean_matrix is not None:
            refuse(field, "the parametric channel has no mean; leave out paths or mean_matrix")
        if self.bs is None or self.ms is None:
            refuse(
                field,
                "paths are drawn from one spectrum at each end, which a matrix, a joint link or a preset does not "
                "have; send bs and ms with their spectra, or leave out paths",
            )
        for name, end in (("bs", self.bs), ("ms", self.ms)):
            end.spectrum.refuse_distance(f"{name}.spectrum.", "paths are plane waves; leave out paths, or")
        if self.bs.array.polarized or self.ms.array.polarized:
            refuse(
                field,
                "the parametric channel has no polarisation; leave out paths or the array's polarization or fields",
            )


class LinkRequest(LinkForms):
    """A link: two ends, two arrays with a joint `link`, or a `preset`."""

    include: list[Literal["covariance", "terms"]] = items(["covariance"])
    """What to return beside the mean. Default: `covariance`. File routes always hold the mean and the covariance."""
    lag: Lag | None = None
    """Gives the mean at (f + Δf, t + Δt), and the covariance of W there with W at (f, t), which is not Hermitian."""

    @model_validator(mode="after")
    def _has_delays(self) -> Self:
        if self.lag is not None and self.lag.frequency_khz:
            self.check_delays()
        return self


class LinkTerm(Result):
    """One Kronecker product."""

    ms: Matrix
    """M, with the cluster's power, and at a `lag` with the factors of delay and motion."""
    bs: Matrix
    """B."""


class LinkResult(Answer):
    """H = mean + W, with E[W[u, s] conj(W[u', s'])] = Σ M[u, u'] B[s, s'] over the terms."""

    bs_ports: int
    """The columns of H."""
    ms_ports: int
    """The rows of H."""
    mean: Matrix
    """The line of sight or the `mean_matrix`, of MS ports by BS ports."""
    error_estimate: float
    """A bound on the absolute error of any entry of the covariance."""
    covariance: Matrix | None = None
    """Of W stacked column by column, so that entry (u, s) has the index s * ms_ports + u."""
    terms: list[LinkTerm] | None = None
    """The products that are not zero."""
