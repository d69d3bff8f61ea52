"""These blocks describe a link in its three forms, with the request and the result of /v1/link."""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from api_schemas.apertures import Distance
from api_schemas.arrays import AntennaArray
from api_schemas.base import Answer, Block, Result, items, refuse
from api_schemas.correlation import LinkEnd
from api_schemas.quantities import Decibels, Matrix, Power, PowerDb, Precision, Xpr, ZenithAngle
from api_schemas.spectra import CdlAngles, CdlModel, Spectrum, Weighted
from api_schemas.wideband import Delay, DelayProfile, Lag, Motion

_FORMS = (("bs", "bs_matrix", "ms", "ms_matrix"), ("bs_array", "ms_array", "link"), ("preset",))
_ONE_FORM = "send one form: bs and ms (or their matrices), bs_array and ms_array with link, or preset"
_MAX_LOS_MISMATCH = math.radians(0.01) * (1 + 1e-9)
"""The largest angle in radians between a LOS departure and the opposite of its arrival. It allows for rounding."""


class JointCluster(Weighted):
    """A cluster of paths that leave the base station with one spectrum, and reach the mobile station with another."""

    power: Power | None = None
    """The relative linear power of the cluster. Default 1. The powers of all clusters are scaled to sum to 1."""
    power_db: PowerDb | None = None
    """The relative power in dB, in place of the linear `power`."""
    departure: Spectrum
    """The angular power spectrum of the cluster at the base station."""
    arrival: Spectrum
    """The angular power spectrum of the cluster at the mobile station."""
    delay_ns: Delay = 0.0
    """The delay of all paths of the cluster, in nanoseconds. Default 0."""


class Direction(Block):
    """A direction in the global frame, pointing away from the array."""

    azimuth_deg: float
    """The azimuth, in degrees from +x towards +y."""
    zenith_deg: ZenithAngle = 90.0
    """The zenith angle, in degrees: 0 is straight up and 90 is the horizon. Default 90."""

    @property
    def vector(self) -> tuple[float, float, float]:
        """The unit vector (x, y, z) in this direction."""
        azimuth, zenith = math.radians(self.azimuth_deg % 360), math.radians(self.zenith_deg)
        return math.sin(zenith) * math.cos(azimuth), math.sin(zenith) * math.sin(azimuth), math.cos(zenith)


class LineOfSight(Block):
    """The line-of-sight (LOS) component of a link. It does not fade, so it is the mean of the channel."""

    k_factor_db: Decibels | None = None
    """The Rician K-factor in dB: the power of the LOS component divided by that of all clusters, before the patterns.
    It is required with `clusters`, and not allowed without them."""
    departure: Direction
    """The direction of the LOS path at the base station."""
    arrival: Direction
    """The direction of the LOS path at the mobile station."""
    delay_ns: Delay = 0.0
    """The delay of the LOS path in nanoseconds, measured from the same origin as the delays of the clusters. Default
    0."""
    distance: Distance | None = None
    """The distance between the centres of the two arrays, which makes the wave spherical. It must be one fixed value.
    If it is left out, the wave is plane."""

    @model_validator(mode="after")
    def _is_straight(self) -> Self:
        if self.distance is None:
            return self
        if self.distance.limits[0] != self.distance.limits[1]:
            refuse("distance", "a line of sight has one distance; leave out to_wavelengths and to_m")
        if math.dist(self.departure.vector, [-coordinate for coordinate in self.arrival.vector]) > _MAX_LOS_MISMATCH:
            azimuth, zenith = (self.departure.azimuth_deg + 180) % 360, 180 - self.departure.zenith_deg
            refuse(
                "arrival",
                "with a distance, it must be opposite to the departure; "
                f"send an azimuth_deg of {azimuth:.8g} and a zenith_deg of {zenith:.8g}",
            )
        return self


class JointCdl(Block):
    """A whole clustered delay line (CDL) model of 3GPP TR 38.901, with both ends. Each row of its table is a
    cluster."""

    model: CdlModel
    """The letter of the CDL model. D and E have a line-of-sight component."""
    departure: CdlAngles | None = None
    """The means and spreads to which the angles at the base station are scaled. The default is the model's own
    angles."""
    arrival: CdlAngles | None = None
    """The means and spreads to which the angles at the mobile station are scaled. The default is the model's own
    angles."""
    delay_spread_ns: Delay | None = None
    """The delay spread in nanoseconds, which multiplies the normalised delays of the table. It is required for any lag
    in frequency."""


class JointLink(Block):
    """The propagation paths between two arrays. Send `clusters`, a `line_of_sight` or both, or else send `cdl`."""

    clusters: list[JointCluster] | None = items(None)
    """The clusters of paths, each of which pairs a departure spectrum with an arrival spectrum."""
    line_of_sight: LineOfSight | None = None
    """The line-of-sight component. It goes with `clusters`, or stands alone for a link that does not fade."""
    cdl: JointCdl | None = None
    """A clustered delay line model of 3GPP, in place of `clusters` and `line_of_sight`."""
    xpr_db: Xpr | None = None
    """The cross-polarisation ratio (XPR), in dB. The default is the value that the arrays state, or else that of a CDL
    model, or else 0."""
    normalize: bool = False
    """Whether to scale the link so that the mean power of an entry of the channel matrix H is 1. Default false."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (los := self.line_of_sight) is None:
            if self.clusters is None and self.cdl is None:
                refuse("clusters", "missing; send clusters, a line_of_sight or both, or send cdl")
        elif self.cdl is not None:
            refuse("line_of_sight", "cannot go with cdl, since a CDL model has its own; leave it out, or send clusters")
        elif self.clusters is not None and los.k_factor_db is None:
            refuse("line_of_sight.k_factor_db", "missing; send the power of the line of sight over that of clusters")
        elif self.clusters is None and los.k_factor_db is not None:
            refuse("line_of_sight.k_factor_db", "has no clusters to compare with; leave it out, or send clusters too")
        if self.clusters is not None:
            self.require_one_of("clusters", "cdl")
        if self.clusters is not None and all(cluster.power == 0 for cluster in self.clusters):
            refuse("clusters", "every power is zero; give some cluster a power above 0")
        return self


class Preset(Block):
    """A downlink correlation matrix for conformance tests, from annex B.2.3 of 3GPP TS 36.101 and TS 38.101-4."""

    level: Literal["low", "medium", "medium_a", "high"]
    """The correlation level, as the standard names it."""
    bs_ports: Annotated[int, Field(ge=1, le=16)]
    """The number of ports at the base station: 1, 2, 4 or 8, or twice that if they are cross-polarised."""
    ms_ports: Annotated[int, Field(ge=1, le=16)]
    """The number of ports at the mobile station: 1, 2, 4 or 8, or twice that if they are cross-polarised."""
    cross_polarized: bool = False
    """Whether each element has two slants. The ports of the first slant then come first. It needs the level `medium` or
    `high`. Default false."""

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
    """The array and the spectrum of the base station, which transmits."""
    bs_matrix: Matrix | None = None
    """The correlation matrix R_BS of the base station, in place of `bs`."""
    ms: LinkEnd | None = None
    """The array and the spectrum of the mobile station, which receives."""
    ms_matrix: Matrix | None = None
    """The correlation matrix R_MS of the mobile station, in place of `ms`."""
    bs_array: AntennaArray | None = None
    """The antenna array of the base station. It goes with `link`."""
    ms_array: AntennaArray | None = None
    """The antenna array of the mobile station. It goes with `link`."""
    link: JointLink | None = None
    """The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and `ms`."""
    preset: Preset | None = None
    """A 3GPP test matrix, in place of any arrays and spectra."""
    mean_matrix: Matrix | None = None
    """The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It is added without
    scaling to the fading of two ends or of a `preset`. The default is zero."""
    delay_profile: DelayProfile | None = None
    """The power delay profile of a link that is given by two ends or by a `preset`. The default is one tap at delay
    0."""
    motion: Motion | None = None
    """The motion of the mobile station. By default it is at rest."""

    @property
    def forms(self) -> list[str]:
        """The name of the first field that was sent in each form of a link. A valid request has at most one."""
        return [given[0] for form in _FORMS if (given := [name for name in form if getattr(self, name) is not None])]

    @property
    def arrays(self) -> dict[str, AntennaArray]:
        """The arrays that were sent, by their paths in the request."""
        given = {f"{name}.array": end.array if end else None for name, end in (("bs", self.bs), ("ms", self.ms))}
        given |= {"bs_array": self.bs_array, "ms_array": self.ms_array}
        return {path: array for path, array in given.items() if array is not None}

    @property
    def has_delays(self) -> bool:
        """Whether the link's delays are known. Only a CDL model without a delay spread lacks them."""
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
        """Refuse `field`, which asks for the paper's parametric channel, if the link cannot be drawn that way."""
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
    """A request for the mean and the covariance of a link. Give the link as two ends, as two arrays with a `link`, or
    as a `preset`."""

    include: list[Literal["covariance", "terms"]] = items(["covariance"])
    """The outputs to return in addition to the mean. Default `covariance`. A file always holds the mean and the
    covariance."""
    lag: Lag | None = None
    """A lag in frequency and time. The result then has the mean at (f + Δf, t + Δt), and the covariance between the
    fading there and the fading at (f, t), which is not Hermitian. By default there is no lag."""
    precision: Precision = "double"

    @model_validator(mode="after")
    def _has_delays(self) -> Self:
        if self.lag is not None and self.lag.frequency_khz:
            self.check_delays()
        return self


class LinkTerm(Result):
    """One Kronecker product in the covariance of a link."""

    ms: Matrix
    """The factor M at the mobile station. It includes the cluster's power and, at a `lag`, the factors of delay and
    motion."""
    bs: Matrix
    """The factor B at the base station."""


class LinkResult(Answer):
    """The statistics of the channel H = mean + W. The fading W has the covariance E[W[u, s] conj(W[u', s'])] = Σ M[u,
    u'] B[s, s'], summed over the terms."""

    bs_ports: int
    """The number of ports at the base station, which is the number of columns of H."""
    ms_ports: int
    """The number of ports at the mobile station, which is the number of rows of H."""
    mean: Matrix
    """The mean of H, which is the line-of-sight component or the `mean_matrix`. It has a row for each MS port and a
    column for each BS port."""
    error_estimate: float
    """A bound on the absolute error of any entry of the covariance."""
    covariance: Matrix | None = None
    """The covariance of the fading W, if `include` has `covariance`. W is stacked column by column, so its entry (u, s)
    has the index s * ms_ports + u."""
    terms: list[LinkTerm] | None = None
    """The non-zero Kronecker products whose sum is the covariance. They are present if `include` has `terms`."""
